/** Time for a worker's first message. Chosen, not measured: longer delays the fallback; shorter fails slow networks. */
const START_TIMEOUT_MS = 20_000;

/**
 * Starts a module worker and resolves with it and its first message. Rejects, leaving nothing running, if the page's
 * policy forbids the worker, its script cannot be loaded, or `signal` aborts. Later aborts end the worker.
 */
export async function spawnWorker<Hello>(url: string, signal: AbortSignal): Promise<{ worker: Worker; hello: Hello }> {
  signal.throwIfAborted();
  // A worker's own script must be of the page's origin, but what that script imports need not be.
  const local = /^(blob|data):/.test(url) || new URL(url).origin === location.origin;
  const stub = local ? null : new Blob([`import ${JSON.stringify(url)};`], { type: 'text/javascript' });
  const stubUrl = stub && URL.createObjectURL(stub);
  let timer: ReturnType<typeof setTimeout> | undefined;
  try {
    const worker = new Worker(stubUrl ?? url, { type: 'module', name: 'douki' });
    return await new Promise((resolve, reject) => {
      const end = (reason: unknown) => {
        worker.terminate();
        reject(reason);
      };
      signal.addEventListener('abort', () => end(signal.reason), { once: true });
      timer = setTimeout(() => end(new Error('the worker did not start')), START_TIMEOUT_MS);
      worker.onmessage = ({ data }) => resolve({ worker, hello: data });
      worker.onerror = (event) => {
        // Otherwise the error goes on to the page's own handlers.
        event.preventDefault();
        end(new Error(event.message || 'the worker is blocked or could not be loaded'));
      };
    });
  } finally {
    clearTimeout(timer);
    if (stubUrl) URL.revokeObjectURL(stubUrl);
  }
}
