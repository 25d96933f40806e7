import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundle } from '../bundle.mjs';

const entry = (name) => `plugin/entries/${name}.ts`;

/** One self-contained module: it is copied by users' bundlers, and embedded by the userscript, as it is. */
const asset = (input, file, plugins = []) =>
  bundle({ input, plugins, minified: true, output: { file: `dist/${file}`, inlineDynamicImports: true } });

/** jassub's wasm and font go out byte for byte, so that the LGPL parts can be replaced. */
const jassub = {
  name: 'jassub',
  // jassub resolves its wasm against this, which throws for a blob: worker. The URL is never fetched.
  resolveImportMeta: (property) => (property === 'url' ? "'file:///'" : null),
  generateBundle() {
    const files = {
      'jassub-worker.wasm': 'wasm/jassub-worker.wasm',
      'jassub-worker-modern.wasm': 'wasm/jassub-worker-modern.wasm',
      'douki-default.woff2': 'default.woff2',
    };
    for (const [fileName, path] of Object.entries(files)) {
      const source = readFileSync(fileURLToPath(import.meta.resolve(`jassub/dist/${path}`)));
      this.emitFile({ type: 'asset', fileName, source });
    }
  },
};

/** Minifying drops the comments that tell a user's bundler to leave our `import(url)` alone. */
const bundlerHints = {
  name: 'bundler-hints',
  renderChunk: (code) => code.replace(/(?<![.\w])import\(/g, 'import(/* webpackIgnore: true */ /* @vite-ignore */ '),
};

export default [
  bundle({
    input: { index: entry('index'), attach: entry('attach') },
    external: ['video.js'],
    minified: true,
    output: { dir: 'dist', chunkFileNames: 'douki-player.js', plugins: [bundlerHints] },
  }),
  bundle({
    input: entry('script-tag'),
    minified: true,
    output: { file: 'dist/videojs-douki.js', format: 'iife', name: 'Douki' },
  }),
  asset(entry('engine-worker'), 'douki-engine.js'),
  asset(entry('subtitle-files'), 'douki-files.js'),
  asset(entry('aligner'), 'douki-aligner.js'),
  asset(entry('speech'), 'douki-speech.js'),
  asset(entry('containers'), 'douki-containers.js'),
  asset(entry('landmarks'), 'douki-landmarks.js'),
  asset(entry('subtitles'), 'douki-subtitles.js'),
  asset(entry('dom'), 'douki-dom.js'),
  asset('plugin/browser/capture/webaudio/worklet.ts', 'douki-worklet.js'),
  asset(entry('render-worker'), 'douki-renderer.js', [jassub]),
];
