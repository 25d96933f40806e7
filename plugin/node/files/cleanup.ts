const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const pending = new Set<() => void>();

function cleanUp(): void {
  // Newest first, so that ffmpeg is stopped before the file that it writes is removed.
  for (const task of [...pending].reverse()) {
    try {
      task();
    } catch {
      // The process is ending: the remaining tasks matter more than this one's failure.
    }
  }
  pending.clear();
  listen('off');
}

function onSignal(signal: NodeJS.Signals): void {
  // A host program with its own handler decides whether to end. If it does, the exit handler cleans up.
  if (process.listenerCount(signal) > 1) return;
  cleanUp();
  // Dying of the signal, not exiting, is what stops a shell loop around us.
  process.kill(process.pid, signal);
}

function listen(method: 'on' | 'off'): void {
  process[method]('exit', cleanUp);
  for (const signal of SIGNALS) process[method](signal, onSignal);
}

/**
 * Runs the synchronous `task` if the process ends before the returned function is called.
 * Signals are handled only while a task is pending, so at other times Ctrl-C interrupts even synchronous work.
 */
export function ifInterrupted(task: () => void): () => void {
  if (pending.size === 0) listen('on');
  pending.add(task);
  return () => {
    if (pending.delete(task) && pending.size === 0) listen('off');
  };
}
