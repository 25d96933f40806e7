import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { rollup } from 'rollup';
import { bundle } from '../../scripts/bundle.mjs';

function build(files) {
  const inMemory = { name: 'in-memory', resolveId: (id) => (id in files ? id : null), load: (id) => files[id] };
  return rollup(bundle({ input: 'a', plugins: [inMemory] }));
}

describe('a build', () => {
  it('fails on an import that leads nowhere', () =>
    assert.rejects(build({ a: `import 'not-installed';` }), /not-installed/));

  it('fails on a cycle', () => assert.rejects(build({ a: `import 'b';`, b: `import 'a';` }), /Circular dependency/));
});
