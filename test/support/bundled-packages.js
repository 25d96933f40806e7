import { createRequire } from 'node:module';
import { build } from 'esbuild';

const PREFIX = '/@packages/';
const require = createRequire(import.meta.url);

async function bundle(contents) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    format: 'esm',
    write: false,
    metafile: true,
    logLevel: 'silent',
  });
  const [{ path }] = metafile.inputs['<stdin>'].imports;
  return { code: outputFiles[0].text, format: metafile.inputs[path].format };
}

async function bundlePackage(name) {
  const from = JSON.stringify(name);
  const { code, format } = await bundle(
    `export * from ${from}; import * as all from ${from}; export default all.default;`,
  );
  if (format === 'esm') return code;
  // The names that CommonJS exports are known only once it has run.
  const names = Object.keys(require(name)).filter((key) => key !== 'default' && /^[a-z_$][\w$]*$/i.test(key));
  return (await bundle(`export { ${['default', ...names]} } from ${from};`)).code;
}

/** A dev server plugin that serves each npm package as one ES module, since browsers cannot import CommonJS. */
export function bundledPackages() {
  const bundles = new Map();
  return {
    name: 'bundled-packages',
    resolveImport: ({ source }) => (/^[@\w][^:]*$/.test(source) ? `${PREFIX}${source}.js` : undefined),
    async serve({ path }) {
      if (!path.startsWith(PREFIX)) return undefined;
      if (!bundles.has(path)) bundles.set(path, bundlePackage(path.slice(PREFIX.length, -'.js'.length)));
      return { body: await bundles.get(path), type: 'js' };
    },
  };
}
