// Usage: build.mjs [TARGET...]   Builds the named files of scripts/targets, or all of them.
import { rollup } from 'rollup';
import { configsOf, targets } from '../rollup.config.mjs';

const asked = process.argv.slice(2);
for (const target of asked.length ? asked : targets) {
  for (const config of await configsOf(target)) {
    const build = await rollup(config);
    for (const output of [config.output].flat()) await build.write(output);
    await build.close();
  }
}
