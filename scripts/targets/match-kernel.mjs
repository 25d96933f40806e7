// Compiles the matcher's AssemblyScript into a TypeScript file that the engine imports, so it comes before every bundle.
import { tsImport } from 'tsx/esm/api';
import { compileKernel, generated } from '../generate.mjs';

const load = (name) => tsImport(`../../plugin/core/${name}.ts`, import.meta.url);

const integersOf = (module) => Object.entries(module).filter(([, value]) => Number.isInteger(value));

/** The compiler takes only integers on its command line. */
async function constants() {
  const homes = ['fingerprint/grid', 'fingerprint/peaks', 'match/block', 'match/pair-index', 'match/votes/voter'];
  homes.push('match/hits/hit-finder', 'match/hits/density', 'match/hits/peak-error');
  const all = {};
  for (const home of homes) Object.assign(all, await load(home));
  const { ZONE, MAX_ERROR, FRACTIONS } = all;
  return {
    ...Object.fromEntries(integersOf(all)),
    ...{ ZONE_MIN_FRAMES: ZONE.minFrames, ZONE_MAX_FRAMES: ZONE.maxFrames, ZONE_BINS: ZONE.bins },
    ...{ FRAME_REACH: MAX_ERROR.frames * FRACTIONS, BIN_REACH: MAX_ERROR.bins * FRACTIONS },
  };
}

export default [
  generated('plugin/core/match/kernel.generated.ts', 'match-kernel', async () => ({
    KERNEL_BASE64: await compileKernel('plugin/core/match/kernel/index.ts', await constants()),
  })),
];
