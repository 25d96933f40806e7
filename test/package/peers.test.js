import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';

test('the test streams are played with the oldest declared version of each peer', () => {
  const { peerDependencies, devDependencies } = JSON.parse(readFileSync(`${import.meta.dirname}/../../package.json`));
  for (const [name, range] of Object.entries(peerDependencies)) {
    assert.equal(devDependencies[`${name}-oldest`], `npm:${name}@${range.replace('^', '')}`);
  }
});
