import { readdirSync, readFileSync } from 'node:fs';

const readOrNothing = (path) => {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
};

/** Megabytes that a process and its descendants have in memory, with shared pages counted once (Linux's PSS). */
export function memoryOf(root) {
  const parentOf = (pid) => Number(/\) \S+ (\d+)/.exec(readOrNothing(`/proc/${pid}/stat`))?.[1]);
  const processes = readdirSync('/proc').flatMap((name) => (Number(name) ? [[Number(name), parentOf(name)]] : []));
  const family = new Set([root]);
  for (const member of family) for (const [pid, parent] of processes) if (parent === member) family.add(pid);
  const kilobytes = (pid) => Number(/^Pss:\s+(\d+)/m.exec(readOrNothing(`/proc/${pid}/smaps_rollup`))?.[1] ?? 0);
  return Math.round(([...family].reduce((sum, pid) => sum + kilobytes(pid), 0) * 1024) / 1e6);
}

/** Samples `memoryOf(root)` every `intervalMs` until `stop`. `peak` is the most so far. */
export function watchMemory(root, intervalMs) {
  const timer = setInterval(() => (watch.peak = Math.max(watch.peak, memoryOf(root))), intervalMs);
  const watch = { peak: memoryOf(root), stop: () => clearInterval(timer) };
  return watch;
}
