import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';

/** Each folder of plugin/, with the folders it may import. Data flows one way, and so do imports. */
const ENGINE = {
  fingerprint: [],
  match: ['fingerprint'],
  subtitles: ['match'],
  format: ['fingerprint', 'subtitles'],
};
const engine = Object.keys(ENGINE);
const LAYERS = {
  ...ENGINE,
  capture: ['fingerprint'],
  render: ['match', 'format', 'subtitles'],
  player: [...engine, 'capture', 'render'],
  userscript: [...engine, 'capture', 'render', 'player'],
  cli: engine,
};
const HOST_GLOBALS = ['window', 'document', 'navigator', 'self', 'fetch', 'process', 'Buffer', 'console', 'DOMParser'];

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const forbidden = [...Object.keys(LAYERS), 'entries'].filter((other) => other !== layer && !allowed.includes(other));
  const patterns = [{ regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: `plugin/${layer} may not import this.` }];
  if (layer !== 'cli') patterns.push({ regex: '^node:', message: 'Only plugin/cli may use Node.' });
  return {
    files: [`plugin/${layer}/**`],
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      ...(layer in ENGINE && { 'no-restricted-globals': ['error', ...HOST_GLOBALS] }),
    },
  };
});

export default [
  { ignores: ['dist/', '.cache/', '**/*.generated.ts'] },
  js.configs.recommended,
  ...ts.configs.strict.map((config) => ({ ...config, files: ['**/*.{ts,tsx}'] })),
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ['test/**/*.browser.js'], languageOptions: { globals: globals.mocha } },
  ...layerRules,
];
