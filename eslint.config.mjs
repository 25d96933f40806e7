import js from '@eslint/js';
import globals from 'globals';
import ts from 'typescript-eslint';
import { layerRules } from './scripts/layers.mjs';

export default [
  { ignores: ['dist/', '.cache/', '**/*.generated.ts'] },
  js.configs.recommended,
  ...ts.configs.strict.map((config) => ({ ...config, files: ['**/*.{ts,tsx}'] })),
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ['test/**/*.browser.js'], languageOptions: { globals: globals.mocha } },
  ...layerRules,
];
