// Compiles the AssemblyScript kernel into a TypeScript file that the engine imports, so it comes before every bundle.
import { tsImport } from 'tsx/esm/api';
import { compileKernel, generated } from '../generate.mjs';

const load = (name) => tsImport(`../../plugin/core/fingerprint/${name}.ts`, import.meta.url);
const { BINS } = await load('grid');
const { ROW, ROW_PADDING, WORKSPACE } = await load('kernel');
const { THIRD_BAND_LEAD } = await load('low-pass');
const { FAINT, CLEAR, STRONG, CLEAR_RADIUS, FRACTIONS, LOWEST_ENERGY_BIN, POWER_FLOOR } = await load('peaks');

// The compiler takes only integers on its command line, so a float goes in as its bits.
const constants = {
  ...{ BINS, ROW, ROW_PADDING, FAINT, CLEAR, STRONG, FRACTIONS, LOWEST_ENERGY_BIN, THIRD_BAND_LEAD },
  ...Object.fromEntries(Object.entries(WORKSPACE).map(([name, floats]) => [`${name.toUpperCase()}_BYTES`, 4 * floats])),
  CLEAR_FRAMES: CLEAR_RADIUS.frames,
  CLEAR_BINS: CLEAR_RADIUS.bins,
  POWER_FLOOR_BITS: new Int32Array(Float32Array.of(POWER_FLOOR).buffer)[0],
};

export default [
  generated('plugin/core/fingerprint/kernel.generated.ts', 'kernel', async () => ({
    KERNEL_BASE64: await compileKernel('plugin/core/fingerprint/kernel/index.ts', constants),
  })),
];
