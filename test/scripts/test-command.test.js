import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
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

  it('names what WebKit lacks on a system without apt, and goes on', () => {
    const code = `console.log((await import('./scripts/setup.mjs')).ensureWebKit())`;
    const { status, stdout } = runModule(code, { PATH: folder });
    assert.deepEqual([status, stdout], [0, 'WebKitGTK cannot run here without WebKitWebDriver, Xvfb, pulseaudio\n']);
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
      console.log(JSON.stringify(await runJobs(${JSON.stringify(files)}.map(nodeJob), { width: 2 })));`,
      { PATH: process.env.PATH },
    );
    assert.match(stdout, /as planned/);
    assert.deepEqual(JSON.parse(stdout.trim().split('\n').at(-1)), { passed: 1, failed: 2, skipped: 1, flaky: 0 });
  });
});

describe('npm test, with one page test', () => {
  const FAILS_ONCE = `import { existsSync, writeFileSync } from 'node:fs';
    it('passes', () => {});
    it('fails once', () => {
      if (existsSync('tried')) return;
      writeFileSync('tried', '');
      throw new Error('as planned');
    });`;

  /** Runs the real command in a project whose only test is `code`, and whose set-up does nothing. */
  function npmTest(code, ...args) {
    const root = mkdtempSync(join(folder, 'project-'));
    for (const file of ['scripts/test.mjs', 'scripts/test-jobs.mjs', 'test/support/programs.js', 'package.json']) {
      cpSync(join(ROOT, file), join(root, file));
    }
    symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'), 'junction');
    const setup = `export const ROOT = process.cwd();
      const nothing = () => {};
      export { nothing as build, nothing as ensurePackages, nothing as ensurePrograms };
      export const ensureWebKit = () => 'no such luck';`;
    writeFileSync(join(root, 'scripts/setup.mjs'), setup);
    const file = args.find((arg) => arg.endsWith('.js')) ?? 'test/page.e2e.js';
    writeFileSync(join(root, file), `import { it } from 'node:test'; ${code}`);
    const options = { cwd: root, env: { PATH: process.env.PATH }, encoding: 'utf8' };
    const { status, stdout } = spawnSync(process.execPath, ['scripts/test.mjs', ...args], options);
    return { status, stdout, closing: stdout.trim().split('\n\n').at(-1) };
  }

  it('counts it as flaky if it passes on a second try, after the line that CI reads', () => {
    const { status, stdout, closing } = npmTest(FAILS_ONCE);
    assert.deepEqual([status, closing], [0, '2 passed, 0 failed\n2 passed, 0 failed, 1 flaky']);
    assert.match(stdout, /as planned[^]*Flaky tests in:\n {2}test.page\.e2e\.js/);
  });

  it('counts it as failed if it fails again', () => {
    const { status, closing } = npmTest(`it('fails', () => Promise.reject(new Error())); it.skip('waits');`);
    assert.deepEqual([status, closing], [1, '0 passed, 1 failed, 1 skipped']);
  });

  it('says that it skips WebKit, and why, where that cannot be installed', () => {
    const { status, stdout, closing } = npmTest(`it('passes', () => {});`, 'test/demo.e2e.js');
    assert.deepEqual([status, closing], [0, '1 passed, 0 failed, 1 skipped']);
    assert.match(stdout, /demo\.e2e\.js in webkit \(skipped: no such luck\)/);
  });

  it('never tries again with --all', () => {
    const { status, closing } = npmTest(FAILS_ONCE, '--all');
    assert.deepEqual([status, closing], [1, '1 passed, 1 failed']);
  });
});
