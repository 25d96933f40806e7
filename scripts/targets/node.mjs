import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { bundle } from '../bundle.mjs';

const FOLDER = 'dist/node';
const { dependencies } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

const finish = {
  name: 'finish',
  writeBundle(_options, files) {
    chmodSync(`${FOLDER}/cli.js`, 0o755);
    const stale = readdirSync(FOLDER).filter((file) => file.endsWith('.js') && !(file in files));
    for (const file of stale) rmSync(`${FOLDER}/${file}`);
  },
};

// Each command's code is a chunk that loads when it runs, since start-up is much of a short job's time.
export default [
  bundle({
    browser: false,
    input: {
      cli: 'plugin/entries/cli.ts',
      index: 'plugin/entries/node.ts',
      'validation-worker': 'plugin/entries/validation-worker.ts',
    },
    external: (id) => Object.keys(dependencies).some((name) => id === name || id.startsWith(`${name}/`)),
    plugins: [finish],
    output: {
      dir: FOLDER,
      chunkFileNames: '[name].js',
      hoistTransitiveImports: false,
      banner: ({ name, isEntry }) => (isEntry && name === 'cli' ? '#!/usr/bin/env node' : ''),
    },
  }),
];
