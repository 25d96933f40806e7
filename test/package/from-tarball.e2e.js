import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { after, before, describe, it } from 'node:test';
import webpack from 'webpack';
import { launch } from '../support/browsers.js';
import { install, MANIFEST, pack, run, runTool } from './install.js';
import { assertCliSyncs, assertDraws, assertScriptTagDraws, createSong, doukiIn } from './main-job.js';

async function firstLineWith(text, stream) {
  for await (const line of createInterface(stream)) if (line.includes(text)) return line;
  throw new Error(`no line had "${text}"`);
}

describe('the package, installed from npm pack', () => {
  let tarball, app, browser;
  before(async () => {
    tarball = await pack();
    app = await install(tarball, ['video.js']);
    await createSong(app);
    browser = await launch('chromium');
  });
  after(() => browser?.close());

  it('syncs subtitles from the command line', () => assertCliSyncs(app));

  it('brings the studio that douki serve shows', async (t) => {
    const server = spawn(doukiIn(app), ['serve', 'media', '--port', '0'], { cwd: app, stdio: ['ignore', 'pipe', 2] });
    t.after(() => server.kill());
    const [url] = /http:\S+\//.exec(await firstLineWith('http:', server.stdout));
    for (const file of ['', 'studio.js', 'worker.js', 'jassub-worker.wasm', 'library/song.douki']) {
      assert.equal((await fetch(url + file, { method: 'HEAD' })).status, 200, file);
    }
  });

  it('draws subtitles in a Vite build with no configuration', async () => {
    const { stderr } = await runTool(app, 'vite', 'build', '--outDir', 'by-vite');
    assert.doesNotMatch(stderr, /douki/);
    for (const path of ['/', '/?file']) await assertDraws(browser, app, { '/': join(app, 'by-vite') }, { path });
  });

  it('draws subtitles in a webpack build with no configuration', async () => {
    const stats = await new Promise((resolve, reject) =>
      webpack({ mode: 'production', context: app, output: { path: join(app, 'by-webpack') } }, (error, stats) =>
        error ? reject(error) : resolve(stats.toJson({ all: false, errors: true, warnings: true })),
      ),
    );
    const complaints = [...stats.errors, ...stats.warnings].map(({ message }) => message);
    assert.deepEqual(
      complaints.filter((message) => !/size limit|performance recommendations/.test(message)),
      [],
    );
    const html = readFileSync(join(app, 'index.html'), 'utf8').replace(
      'type="module" src="/src/index.js"',
      'src="/main.js"',
    );
    const routes = { '/': join(app, 'by-webpack'), '/index.html': html };
    for (const path of ['/', '/?file']) await assertDraws(browser, app, routes, { path });
  });

  it('draws subtitles from a script tag on another origin, under the documented policy', () =>
    assertScriptTagDraws(browser, app));

  it('can be imported and required on a server, silently, with one DoukiError for all entries', async () => {
    const script = `
      const entries = ['', '/attach', '/core', '/node'].map((entry) => 'videojs-douki' + entry);
      Promise.all([...entries, 'videojs-douki/dist/videojs-douki.js'].map((entry) => import(entry))).then(() => {
        const classes = entries.map((entry) => require(entry).DoukiError);
        try {
          require('videojs-douki/core').readDouki(new Uint8Array());
        } catch (error) {
          console.log(classes.map((type) => error instanceof type && !(new Error() instanceof type)).join());
        }
      });`;
    const output = await run(app, process.execPath, '--input-type=commonjs', '-e', script);
    assert.deepEqual(output, { stdout: 'true,true,true,true\n', stderr: '' });
  });

  const typeCheck = (args) =>
    runTool(app, 'tsc', ...`--noEmit --strict --exactOptionalPropertyTypes --skipDefaultLibCheck ${args}`.split(' '));

  it('has types for a strict project with a bundler', () =>
    typeCheck('--module preserve consumer.ts videojs-consumer.ts'));

  it('has types for a strict project on Node', () => typeCheck('--module nodenext consumer.ts'));

  it('installs nothing that it bundles', () => {
    for (const name of ['jassub', 'lfa-ponyfill', 'mediabunny', 'lzma-web', 'hls.js']) {
      assert.ok(name in MANIFEST.devDependencies && !existsSync(join(app, 'node_modules', name)), name);
    }
  });

  it('passes publint', () => runTool(app, 'publint', 'run', tarball, '--strict'));

  // The package is ES modules only, which every Node that it supports can require().
  it('passes arethetypeswrong', () => runTool(app, 'attw', tarball, '--ignore-rules', 'cjs-resolves-to-esm'));
});
