import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundle } from '../bundle.mjs';

export const after = ['player'];

const FOLDER = 'dist/site/studio';
const STYLES = ['layout', 'controls', 'lists', 'activity', 'season', 'naming', 'viewer', 'sync', 'lines', 'lyrics'].map(
  (name) => `plugin/browser/studio/styles/${name}.css`,
);
const RENDERER = ['douki-renderer.js', 'jassub-worker.wasm', 'jassub-worker-modern.wasm', 'douki-default.woff2'];

/** The studio's folder stands alone, on a static host and under `douki serve`, so it has its own copy of all it needs. */
const COPIES = {
  'index.html': 'plugin/browser/studio/index.html',
  'icon.svg': 'plugin/browser/theme/icon.svg',
  'harfbuzz-subset.wasm': fileURLToPath(import.meta.resolve('harfbuzzjs/dist/harfbuzz-subset.wasm')),
  'sample/lantern.douki': 'demo/media/lantern.douki',
  'sample/font-licence.txt': 'demo/media/font-licence.txt',
  'sample/episode.mp4': 'demo/media/episode-2.mp4',
  'sample/last-ferry.mp4': 'demo/media/episode-4.mp4',
  'sample/last-ferry.srt': 'demo/media/episode-4.srt',
  ...Object.fromEntries(RENDERER.map((name) => [name, `dist/${name}`])),
};

const staticFiles = {
  name: 'studio-files',
  generateBundle() {
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source });
    for (const [name, path] of Object.entries(COPIES)) emit(name, readFileSync(path));
    emit(
      'studio.css',
      ['plugin/browser/theme/tokens.css', ...STYLES].map((path) => readFileSync(path, 'utf8')).join('\n'),
    );
    // `douki serve` answers for this file itself. Anywhere else it says that there is no server.
    emit('server.json', 'null\n');
  },
};

export default [
  bundle({
    input: { studio: 'plugin/browser/studio/main.tsx' },
    plugins: [staticFiles],
    minified: true,
    output: { dir: FOLDER },
  }),
  bundle({
    input: 'plugin/browser/studio/jobs/worker.ts',
    minified: true,
    // What few jobs need, such as the speech detector's weights, is a file of its own.
    output: { dir: FOLDER, chunkFileNames: 'worker-[name].js' },
  }),
];
