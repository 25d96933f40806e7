import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { MANIFEST, ROOT, run } from './install.js';

const read = (path) => readFileSync(join(ROOT, path));

describe('the size budget, in gzipped kilobytes', () => {
  for (const { name, files, imports, limit } of JSON.parse(read('test/package/size-budget.json'))) {
    it(`allows ${limit} for ${name}`, () => {
      const stdin = { contents: `export { ${imports} } from './dist/core.js'`, resolveDir: ROOT };
      const parts = imports
        ? [buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false }).outputFiles[0].contents]
        : files.map((file) => read(`dist/${file}`));
      const size = parts.reduce((sum, part) => sum + gzipSync(part).length, 0) / 1000;
      assert.ok(size <= limit, `it takes ${size}`);
    });
  }
});

it('the public API is that of the committed report', () =>
  run(ROOT, process.execPath, 'scripts/api-report.mjs', '--check'));

it('the notices list each bundled package, and no other, with its licence', () => {
  const pairs = (path, pattern) => [...String(read(path)).matchAll(pattern)].map(([, name, id]) => `${name} ${id}`);
  const bundled = pairs('dist/third-party-licenses.txt', /^==== (\S+) \S+: (.*) ====$/gm);
  const listed = pairs('THIRD-PARTY-NOTICES.md', /^\| \[(\S+)\]\(\S+\) +\| (.*?) +\|/gm);
  // jassub's own code is MIT; the rest of its licence field is about its wasm, which has a part of its own.
  assert.deepEqual(listed.sort(), bundled.map((pair) => pair.replace(/^jassub .*/, 'jassub MIT')).sort());
});

it('the lockfile names no registry, and has the stand-in for the remote font look-up', () => {
  const { packages } = JSON.parse(read('package-lock.json'));
  const located = Object.entries(packages).flatMap(([path, { resolved }]) => (resolved ? `${path} ${resolved}` : []));
  assert.deepEqual(located, ['node_modules/lfa-ponyfill scripts/no-remote-fonts']);
  assert.equal(Object.keys(packages).filter((path) => path.endsWith('/lfa-ponyfill')).length, 1);
  assert.deepEqual(packages[''].dependencies, MANIFEST.dependencies);
});
