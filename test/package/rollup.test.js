import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { filesIn, ROOT, run, runTool, unbuiltCheckout } from './install.js';

describe('rollup -c', () => {
  it('builds, from the source alone, the very files of npm run build', async () => {
    const checkout = unbuiltCheckout();
    const { stdout } = await runTool(checkout, 'rollup', '-c');
    assert.equal(stdout, '', 'stdout belongs to npm pack when the build runs as `prepare`');

    const [theirs, ours] = [join(checkout, 'dist'), join(ROOT, 'dist')];
    assert.deepEqual(filesIn(theirs), filesIn(ours));
    const differs = (file) => !readFileSync(join(theirs, file)).equals(readFileSync(join(ours, file)));
    assert.deepEqual(filesIn(ours).filter(differs), []);
  });

  it('names the targets when it is asked for one that does not exist', () =>
    assert.rejects(run(ROOT, process.execPath, 'scripts/build.mjs', 'plyer'), /no target "plyer".*player/));
});
