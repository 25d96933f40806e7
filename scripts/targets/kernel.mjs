// Compiles the AssemblyScript kernel into a TypeScript file that the engine imports, so it comes before every bundle.
import asc from 'assemblyscript/asc';
import { tsImport } from 'tsx/esm/api';

const load = (name) => tsImport(`../../plugin/core/fingerprint/${name}.ts`, import.meta.url);
const { BINS } = await load('grid');
const { ROW, ROW_PADDING, WORKSPACE } = await load('kernel');
const { THIRD_BAND_LEAD } = await load('low-pass');
const { FAINT, CLEAR, STRONG, CLEAR_RADIUS, FRACTIONS, POWER_FLOOR } = await load('peaks');

// The compiler takes only integers on its command line, so a float goes in as its bits.
const constants = {
  ...{ BINS, ROW, ROW_PADDING, FAINT, CLEAR, STRONG, FRACTIONS, THIRD_BAND_LEAD },
  ...Object.fromEntries(Object.entries(WORKSPACE).map(([name, floats]) => [`${name.toUpperCase()}_BYTES`, 4 * floats])),
  CLEAR_FRAMES: CLEAR_RADIUS.frames,
  CLEAR_BINS: CLEAR_RADIUS.bins,
  POWER_FLOOR_BITS: new Int32Array(Float32Array.of(POWER_FLOOR).buffer)[0],
};

async function compile() {
  let binary;
  const { error, stderr } = await asc.main(
    [
      'plugin/core/fingerprint/kernel/index.ts',
      ...'--outFile kernel.wasm --enable simd --runtime stub -O3 --converge --noAssert --use abort='.split(' '),
      ...Object.entries(constants).flatMap(([name, value]) => ['--use', `${name}=${value}`]),
    ],
    { writeFile: (name, contents) => void (binary = contents) },
  );
  if (error) throw new Error(`The kernel does not compile:\n${stderr}`);
  return `export const KERNEL_BASE64 = '${Buffer.from(binary).toString('base64')}';`;
}

export default [
  {
    input: 'kernel',
    plugins: [{ name: 'assemblyscript', resolveId: (id) => id, load: compile }],
    output: {
      file: 'plugin/core/fingerprint/kernel.generated.ts',
      banner: '// Built from kernel/ by scripts/targets/kernel.mjs.',
    },
  },
];
