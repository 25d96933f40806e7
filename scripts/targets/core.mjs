import { bundle } from '../bundle.mjs';

export default [bundle({ input: 'plugin/entries/core.ts', output: { file: 'dist/core.js' } })];
