import { execFile } from 'node:child_process';
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const ROOT = join(import.meta.dirname, '../..');
export const CLI = join(ROOT, 'dist/node/cli.js');

/** Runs a program and gives what it printed. */
export async function run(program, args, encoding = 'utf8') {
  return (await promisify(execFile)(program, args.map(String), { encoding, maxBuffer: 2 ** 31 })).stdout;
}

export const douki = (...args) => run(process.execPath, [CLI, ...args]);

/** Mono 8 kHz samples. */
export async function decode(...input) {
  const bytes = await run('ffmpeg', ['-v', 'error', ...input, '-ac', 1, '-ar', 8000, '-f', 'f32le', '-'], 'buffer');
  return new Float32Array(new Uint8Array(bytes).buffer);
}

/** Has `make` write the file, unless an earlier run did. */
export async function once(path, make) {
  if (existsSync(path)) return path;
  await make(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}

/** Maps over a list, two items at a time. */
export async function inPairs(items, each) {
  const results = [];
  const queue = items.entries();
  const work = async () => {
    for (const [i, item] of queue) results[i] = await each(item);
  };
  await Promise.all([work(), work()]);
  return results;
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** A line of the report. `target` is `{ most }` or `{ least }`, or is left out for a figure that has none. */
export const figure = (name, value, unit, target) => ({ name, value, unit, ...target });

/** Cues for a long file's own subtitles: a line every four seconds. */
export const fillerDialogue = (seconds) =>
  Array.from({ length: seconds / 4 }, (_, i) => ({ start: 4 * i, end: 4 * i + 3, text: `Line ${i}` }));
