import { buildSync, transformSync } from 'esbuild';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { bundle } from '../bundle.mjs';

export const after = ['player'];

const GRANTS = [
  'GM_addElement',
  'GM_addValueChangeListener',
  'GM_deleteValue',
  'GM_getValue',
  'GM_registerMenuCommand',
  'GM_setValue',
  'GM_xmlhttpRequest',
  'GM.deleteValue',
  'GM.getValue',
  'GM.registerMenuCommand',
  'GM.setValue',
  'GM.xmlHttpRequest',
];

const IN_WORKERS = ['engine', 'renderer', 'worklet'];
const ON_MAIN_THREAD = ['engine', 'landmarks', 'subtitles', 'containers', 'dom', 'files', 'aligner', 'speech'];

const text = (path) => readFileSync(path, 'utf8');

/** There is no @updateURL or @downloadURL, so a manager updates the script only from where it was installed. */
function metadata() {
  const { name, version, license } = JSON.parse(text('package.json'));
  const fields = [
    ['name', 'Douki'],
    ['namespace', name],
    ['version', version],
    ['description', 'Recognises songs in any video on the sites you choose, and shows their subtitles on time.'],
    ['license', license],
    ['icon', `data:image/svg+xml;base64,${readFileSync('plugin/browser/theme/icon.svg', 'base64')}`],
    ['match', '*://*/*'],
    ['run-at', 'document-start'],
    // Violentmonkey's and Tampermonkey's words for a world that the page cannot reach.
    ['inject-into', 'content'],
    ['sandbox', 'DOM'],
    ['connect', '*'],
    ...GRANTS.map((grant) => ['grant', grant]),
  ];
  const lines = fields.map(([key, value]) => `// @${key.padEnd(12)} ${value}`);
  return ['// ==UserScript==', ...lines, '// ==/UserScript=='].join('\n');
}

/** A file of dist/ as a function that evaluates it and gives its exports. */
function asFunction(name) {
  const options = { format: 'iife', globalName: 'module', minifyWhitespace: true, legalComments: 'inline' };
  return `${name}() {\n${transformSync(text(`dist/douki-${name}.js`), options).code}return module;\n}`;
}

/** What plugin/browser/userscript/embedded.ts reads. */
function embedded() {
  const scripts = IN_WORKERS.map((name) => [name, text(`dist/douki-${name}.js`)]);
  const packed = (file) => gzipSync(readFileSync(`dist/${file}`), { level: 9 }).toString('base64');
  const pageSide = buildSync({
    entryPoints: ['plugin/browser/userscript/tap/page-side.ts'],
    bundle: true,
    write: false,
  });
  return `{
scripts: ${JSON.stringify(Object.fromEntries(scripts), null, 1)},
modules: {\n${ON_MAIN_THREAD.map(asFunction).join(',\n')}\n},
binaries: ${JSON.stringify({ wasm: packed('jassub-worker.wasm'), font: packed('douki-default.woff2') }, null, 1)},
pageSide: ${JSON.stringify(pageSide.outputFiles[0].text)},
}`;
}

/** Our own code comes first and is not minified, for whoever reads a script before installing it. */
const asUserscript = {
  name: 'as-userscript',
  generateBundle(_, { 'douki.user.js': chunk }) {
    const notices = text('THIRD-PARTY-NOTICES.md').trim().replace(/^/gm, '// ');
    chunk.code = `${metadata()}\n\n${notices}\n\n((EMBEDDED) => {\n${chunk.code}})(${embedded()});\n`;
  },
};

export default [
  bundle({
    input: 'plugin/browser/userscript/main.ts',
    plugins: [asUserscript],
    output: { file: 'dist/douki.user.js', format: 'iife', indent: false },
  }),
];
