// What the targets that generate source have in common.
import asc from 'assemblyscript/asc';

/** Compiles AssemblyScript with SIMD to the bytes of a WebAssembly module. `constants` are integers that it may name. */
export async function compileKernel(entry, constants) {
  let binary;
  const { error, stderr } = await asc.main(
    [
      entry,
      ...'--outFile kernel.wasm --enable simd --runtime stub -O3 --converge --noAssert --use abort='.split(' '),
      ...Object.entries(constants).flatMap(([name, value]) => ['--use', `${name}=${value}`]),
    ],
    { writeFile: (name, contents) => void (binary = contents) },
  );
  if (error) throw new Error(`${entry} does not compile:\n${stderr}`);
  return binary;
}

/** A Rollup configuration that writes `file`, which exports in base64 each of the named bytes that `make` gives. */
export function generated(file, target, make) {
  const declare = ([name, bytes]) => `export const ${name} = '${Buffer.from(bytes).toString('base64')}';`;
  const load = async () =>
    Object.entries(await make())
      .map(declare)
      .join('\n');
  return {
    input: target,
    plugins: [{ name: 'generated', resolveId: (id) => id, load }],
    output: { file, banner: `// Built by scripts/targets/${target}.mjs.` },
  };
}
