import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { dts } from 'rollup-plugin-dts';

const EMITTED = '.cache/types';
const ENTRIES = { index: 'index', attach: 'attach', core: 'core', 'node/index': 'node' };

const { peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Users do not install what we bundle, so a public type may name only Node and the peers. */
const onlyInstalledTypes = {
  name: 'only-installed-types',
  generateBundle(_, files) {
    for (const { fileName, imports } of Object.values(files)) {
      const stranger = imports.find(
        (id) => !(id in files || id.startsWith('node:') || id.split('/')[0] in peerDependencies),
      );
      if (stranger) this.error(`${fileName} names a type of ${stranger}, which users do not have.`);
    }
  },
};

/** In `options`, because rollup-plugin-dts looks at its input in that hook. */
const emitDeclarations = {
  name: 'emit-declarations',
  options() {
    rmSync(EMITTED, { recursive: true, force: true });
    execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'scripts/tsconfig.types.json'], {
      stdio: ['ignore', 2, 2],
    });
  },
};

export default [
  {
    input: Object.fromEntries(
      Object.entries(ENTRIES).map(([name, entry]) => [name, `${EMITTED}/entries/${entry}.d.ts`]),
    ),
    output: {
      dir: 'dist',
      chunkFileNames: 'types/[hash].d.ts',
      minifyInternalExports: false,
      hoistTransitiveImports: false,
    },
    treeshake: { moduleSideEffects: 'no-external' },
    plugins: [emitDeclarations, dts(), onlyInstalledTypes],
  },
];
