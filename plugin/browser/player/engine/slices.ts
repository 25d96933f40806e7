/** The longest that the engine runs without yielding. On the main thread, more would cost frames. */
const SLICE_MS = 5;

/** Shares a thread: `await pause()` between small steps returns at once until the slice is used up. */
export function timeSlices(): () => Promise<void> {
  let deadline = performance.now() + SLICE_MS;
  return async () => {
    if (performance.now() < deadline) return;
    await nextTask();
    deadline = performance.now() + SLICE_MS;
  };
}

/** Timers are slowed to one a second in a hidden tab, and messages are not. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}
