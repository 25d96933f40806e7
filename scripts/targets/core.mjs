import { readFileSync } from 'node:fs';
import { bundle } from '../bundle.mjs';

const ENTRY = 'plugin/entries/core.ts';

// Each module that the entry draws on becomes a file of its own, so that a user's bundler can drop it whole:
// reading a .douki should not bring the LZMA encoder or the XML parser with it.
const parts = [...readFileSync(ENTRY, 'utf8').matchAll(/^export \{[^}]*\} from '\.\.\/(.*?([\w-]+))\.ts'/gm)];

export default [
  bundle({
    input: { core: ENTRY, ...Object.fromEntries(parts.map(([, path, name]) => [`core/${name}`, `plugin/${path}.ts`])) },
    preserveEntrySignatures: 'allow-extension',
    treeshake: { moduleSideEffects: false },
    output: {
      dir: 'dist',
      chunkFileNames: 'core/[name].js',
      hoistTransitiveImports: false,
      minifyInternalExports: false,
    },
  }),
];
