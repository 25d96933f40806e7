import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { rollup } from 'rollup';
import { bundle } from '../../scripts/bundle.mjs';
import { isStale } from '../../scripts/setup.mjs';

function build(files) {
  const inMemory = { name: 'in-memory', resolveId: (id) => (id in files ? id : null), load: (id) => files[id] };
  return rollup(bundle({ input: 'a', plugins: [inMemory] }));
}

describe('a build', () => {
  it('fails on an import that leads nowhere', () =>
    assert.rejects(build({ a: `import 'not-installed';` }), /not-installed/));

  it('fails on a cycle', () => assert.rejects(build({ a: `import 'b';`, b: `import 'a';` }), /Circular dependency/));
});

it('an output is stale until it is newer than every file of its inputs', (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'douki-stale-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const [output, input] = ['output', 'input'].map((name) => join(folder, name));
  const touch = (path, seconds) => {
    writeFileSync(path, '');
    utimesSync(path, seconds, seconds);
  };
  touch(input, 100);
  assert.equal(isStale(output, [folder]), true);
  touch(output, 200);
  assert.equal(isStale(output, [folder]), false);
  touch(input, 300);
  assert.equal(isStale(output, [input]), true);
});
