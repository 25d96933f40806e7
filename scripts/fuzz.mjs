// Usage: npm run fuzz [-- [TARGET...] [--runs N] [--seed N] [--from INDEX]]   Fuzzes every parser, or the named ones.
import { randomInt } from 'node:crypto';
import { parseArgs } from 'node:util';
import { Fuzzer } from '../test/fuzz/fuzz.js';
import { build, ensurePackages, ensurePrograms } from './setup.mjs';

const defaults = { runs: 2000, seed: randomInt(1e6), from: 0 };
const { values, positionals } = parseArgs({
  options: Object.fromEntries(Object.keys(defaults).map((name) => [name, { type: 'string' }])),
  allowPositionals: true,
});
const options = Object.fromEntries(
  Object.entries(defaults).map(([name, usual]) => [name, Number(values[name] ?? usual)]),
);

ensurePackages();
ensurePrograms(['ffmpeg']);
build('kernel', 'match-kernel');

const fuzzer = new Fuzzer();
const names = await fuzzer.targets();
if (!Object.values(options).every(Number.isInteger) || positionals.some((name) => !names.includes(name))) {
  console.error(`The options take whole numbers, and the targets are ${names.join(', ')}.`);
  fuzzer.close();
  process.exit(2);
}

console.log(`Seed ${options.seed}`);
for (const name of positionals.length ? positionals : names) {
  const { accepted, refused, slowest, peakMiB, finds } = await fuzzer.fuzz(name, options);
  // A new process for each target, so that the memory figure is its own.
  fuzzer.close();
  const cost = `slowest ${Math.round(slowest.milliseconds)} ms (input ${slowest.index}), peak ${Math.round(peakMiB)} MiB`;
  console.log(`${finds.length ? '✖' : '✔'} ${name}: ${accepted} accepted, ${refused} refused, ${cost}`);
  for (const { index, fault, file } of finds) {
    console.log(
      `\n${fault}\nSaved as ${file}. Again: npm run fuzz -- ${name} --seed ${options.seed} --from ${index} --runs 1\n`,
    );
    process.exitCode = 1;
  }
}
