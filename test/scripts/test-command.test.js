import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, describe, it } from 'node:test';
import { ROOT } from '../../scripts/setup.mjs';

const folder = mkdtempSync(join(tmpdir(), 'douki-scripts-'));
after(() => rmSync(folder, { recursive: true }));

const runModule = (code, env) =>
  spawnSync(process.execPath, ['--input-type=module', '-e', code], { cwd: ROOT, env, encoding: 'utf8' });

describe('npm test', () => {
  it('prints the command for the programs that it cannot install', () => {
    const code = `(await import('./scripts/setup.mjs')).ensurePrograms(['ffmpeg', 'firefox'])`;
    const { status, stderr } = runModule(code, { PATH: folder });
    assert.equal(status, 1);
    assert.match(stderr, /^ {2}sudo apt-get install ffmpeg firefox-esr$/m);
  });

  it('counts a failed test, and a file that crashes, as failures', () => {
    const files = Object.entries({
      mixed: `it('passes', () => {}); it('fails', () => Promise.reject(new Error('as planned'))); it.skip('waits');`,
      crashes: `process.kill(process.pid, 'SIGKILL');`,
    }).map(([name, code]) => {
      writeFileSync(join(folder, `${name}.mjs`), `import { it } from 'node:test'; ${code}`);
      return join(folder, `${name}.mjs`);
    });
    const { stdout } = runModule(
      `import { nodeJob, runJobs } from './scripts/test-jobs.mjs';
      console.log(JSON.stringify(await runJobs(${JSON.stringify(files)}.map(nodeJob), 2)));`,
      { PATH: process.env.PATH },
    );
    assert.match(stdout, /as planned/);
    assert.deepEqual(JSON.parse(stdout.trim().split('\n').at(-1)), { passed: 1, failed: 2, skipped: 1 });
  });
});
