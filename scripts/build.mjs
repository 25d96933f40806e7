// Usage: build.mjs [TARGET...]   Builds the named files of scripts/targets, or all of them into an emptied dist/.
import { rmSync } from 'node:fs';
import { rollup } from 'rollup';
import { configsOf, inBuildOrder, TARGETS } from '../rollup.config.mjs';
import { writeLicenses } from './licenses.mjs';
import { ROOT } from './setup.mjs';

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !TARGETS.includes(name));
if (unknown) {
  console.error(`There is no target "${unknown}". The targets are ${TARGETS.join(', ')}.`);
  process.exit(2);
}

// Left to Node, one of Rollup's errors is printed with a list of every module.
process.on('uncaughtException', ({ stack, frame }) => {
  console.error([stack, frame].filter(Boolean).join('\n'));
  process.exit(1);
});

process.chdir(ROOT);
if (!asked.length) rmSync('dist', { recursive: true, force: true });
const bundled = [];
for (const target of await inBuildOrder(asked.length ? asked : TARGETS)) {
  const started = performance.now();
  for (const config of await configsOf(target)) {
    const build = await rollup(config);
    for (const options of [config.output].flat()) {
      const { output } = await build.write(options);
      bundled.push(...output.flatMap((file) => file.moduleIds ?? []));
    }
    await build.close();
  }
  // Not on stdout, which belongs to `npm pack` when this runs as `prepare`.
  console.error(`Built ${target} in ${((performance.now() - started) / 1000).toFixed(1)} s`);
}
if (!asked.length) writeLicenses(bundled);
