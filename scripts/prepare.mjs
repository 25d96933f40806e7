// npm runs `prepare` twice when it installs from git, so the second time finds the build done.
import { build, isStale } from './setup.mjs';

const WRITTEN_LAST = 'dist/third-party-licenses.txt';
const INPUTS = [
  'plugin',
  'demo',
  'scripts',
  'package.json',
  'rollup.config.mjs',
  'tsconfig.json',
  'THIRD-PARTY-NOTICES.md',
];

if (isStale(WRITTEN_LAST, INPUTS)) build();
