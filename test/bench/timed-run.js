// One timed pass in a process of its own, so that its memory is its own. Prints JSON.
// Usage: timed-run.js '{ "engine": "baseline" | "simd" | "plain", "audio": FILE, "library": [FILE…], "loops", "askEvery", "again" }'
// Audio is read a second at a time, and the reading is not timed. With `again`, a second pass starts from nothing but
// compiled code, and the first is reported as `cold`.
import { openSync, readFileSync, readSync } from 'node:fs';

const { engine, audio, library, loops = 1, askEvery, again } = JSON.parse(process.argv[2]);
const file = openSync(audio, 'r');
let milliseconds = 0;

/** Linux's own high-water mark: getrusage's would include the parent's memory at the fork. */
const peakMegabytes = () => (1024 * /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]) / 1e6;

function timed(work) {
  const start = performance.now();
  const result = work();
  milliseconds += performance.now() - start;
  return result;
}

/** Fills `buffer` with each second in turn. */
function* seconds(buffer) {
  for (let loop = 0, time = 0; loop < loops; loop++) {
    for (let at = 0; readSync(file, buffer, 0, buffer.byteLength, at) === buffer.byteLength; at += buffer.byteLength) {
      yield time++;
    }
  }
}

/** It is given the mono 22,050 Hz that it wants, and only makes hashes. */
async function baseline() {
  const { default: Codegen } = await import('@qgustavor/stream-audio-fingerprint');
  const codegen = new Codegen();
  const bytes = new Uint8Array(2 * 22050);
  const reading = seconds(bytes);
  while (!reading.next().done) timed(() => codegen.process(bytes));
}

/** From 48 kHz stereo to matches, the indexing of the library included. */
async function ours() {
  if (engine === 'plain') delete globalThis.WebAssembly;
  const { createMatcher, readLibraryFile } = await import('../../dist/core.js');
  const sections = library
    .map((path) => readLibraryFile(readFileSync(path)))
    .flatMap((read) => read.section ?? read.entries);
  const interleaved = new Float32Array(2 * 48000);
  const channels = [new Float32Array(48000), new Float32Array(48000)];
  const start = performance.now();
  const matcher = await createMatcher(sections);
  milliseconds += performance.now() - start;
  for (const time of seconds(interleaved)) {
    for (let i = 0; i < 48000; i++) {
      channels[0][i] = interleaved[2 * i];
      channels[1][i] = interleaved[2 * i + 1];
    }
    timed(() => matcher.push({ channels, sampleRate: 48000, time }));
    if (time % askEvery === 0) timed(() => matcher.matches());
  }
  return timed(() => matcher.matches());
}

const pass = engine === 'baseline' ? baseline : ours;
let matches = await pass();
const cold = milliseconds;
if (again) {
  milliseconds = 0;
  matches = await pass();
}
console.log(JSON.stringify({ milliseconds, cold, megabytes: peakMegabytes(), matches }));
