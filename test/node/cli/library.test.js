import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { before, test } from 'node:test';
import Landmarks from '@qgustavor/stream-audio-fingerprint';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { serve } from '../../support/server.js';
import { startServe } from '../server/harness.js';
import { fontPath, linesOf, lyrics, samplesOf, script, writeWav } from './media.js';
import { assertPlaced, attempt, douki, enterWorkspace, json, list, near, read, refused, write } from './run.js';

enterWorkspace();

const namesIn = (index) => JSON.parse(read(index)).sections.map(({ name }) => name);

before(async () => {
  write('lyrics.ass', script(lyrics('OP', 0)));
  writeWav('episode.wav', [11, 4], [1, 12]);
  await douki(['create', writeWav('one.wav', [1, 12]), '-s', 'lyrics.ass', '-o', 'songs/']);
  await douki(['create', writeWav('two #2.wav', [2, 12]), '-s', 'lyrics.ass', '-o', 'songs/']);
});

test('a library is a section, an index or a folder, and a section named twice counts once', async () => {
  assert.deepEqual(namesIn('songs/douki.json'), ['one', 'two #2']);
  for (const library of ['songs/douki.json', 'songs/one.douki songs']) {
    assertPlaced(await json(`match episode.wav ${library}`), 'one', 4);
  }
  assert.match((await douki('match episode.wav songs')).stdout, /^SECTION .*\none +0:0[34]\.\d\d +0:1[56]\.\d\d /);
});

test('two different sections of one name both match', async () => {
  await douki(['pack', 'songs/two #2.douki', '--name', 'one', '-o', 'namesake.douki']);
  assertPlaced(await json('match episode.wav namesake.douki songs/one.douki'), 'one (2)', 4);
});

test('from an index by URL, only the sections that match are downloaded', async (t) => {
  const server = await serve({ '/songs/': resolve('songs'), '/login.douki': '<!doctype html><title>Sign in</title>' });
  t.after(server.close);
  const url = (path) => new URL(path, server.url).href;
  await douki(['sync', 'two #2.wav', url('/songs/'), '-o', 'remote.ass']);
  assert.equal(linesOf(read('remote.ass'))[0].start, 2);
  assert.deepEqual(
    server.requests.map((request) => request.path),
    ['/songs/douki.json', '/songs/two #2.douki'],
  );
  await refused(`match episode.wav ${url('/login.douki')}`, 3, /login\.douki: this is an HTML page/);
  await refused(`match episode.wav ${url('/gone.douki')}`, 3, /gone\.douki: the server answered 404/);
});

test('sections are downloaded from beside the URL that an index redirects to', async (t) => {
  const redirect = (request, response) => response.writeHead(302, { location: '/v2/douki.json' }).end();
  const server = await serve({ '/latest/douki.json': redirect, '/v2/': resolve('songs') });
  t.after(server.close);
  await douki(`sync episode.wav ${server.url}/latest/ -o moved.ass`);
  assert.equal(server.requests.at(-1).path, '/v2/one.douki');
});

test('files with one fingerprint are one section with the tracks of both, also when indexed or served', async (t) => {
  const one = readDouki(readFileSync('songs/one.douki'));
  write('twins/a.douki', writeDouki(one));
  write('twins/b.douki', writeDouki({ ...one, tracks: [{ language: 'fr', script: script(lyrics('Vers', 0)) }] }));
  await douki('index twins');
  const server = await startServe('twins');
  t.after(() => server.stop());
  const served = `${server.url}library/douki.json`;
  for (const library of ['twins', 'twins/douki.json', 'songs/douki.json twins/b.douki', served]) {
    const [{ matches }] = await json(`sync episode.wav ${library} --language fr -o twins.ass --force`);
    assertPlaced(matches, 'one', 4);
    assert.match(read('twins.ass'), /Vers/, library);
  }
  const { sections } = await json(`info ${served}`);
  assert.deepEqual(
    sections.map(({ languages }) => languages),
    [['und', 'fr']],
  );

  write('twins/b.douki', readFileSync('songs/two #2.douki'));
  await refused('sync episode.wav twins/douki.json -o rest.ass', 3, /b\.douki: the file has another fingerprint/);
  near(linesOf(read('rest.ass'))[0].start, 6, 0.03);
});

test('a bad section gives one line that names it and the cause', async () => {
  const good = readFileSync('songs/one.douki');
  write('short.douki', good.subarray(0, good.length / 2));
  write('altered.douki', good.with(good.length >> 1, good[good.length >> 1] ^ 1));
  const section = readDouki(good);
  write('foreign.douki', writeDouki({ ...section, fingerprint: { ...section.fingerprint, name: 'from-the-future' } }));
  for (const [file, cause] of [
    ['absent.douki', /no such file/],
    ['short.douki', /truncated|ends early/],
    ['altered.douki', /corrupt|altered|truncated/],
    ['foreign.douki', /from-the-future/],
  ]) {
    const { stdout, stderr } = await refused(`match episode.wav ${file} --json`, 3, cause);
    assert.ok(stderr.startsWith(`douki: ${file}: `), stderr);
    assert.equal(stdout, '');
  }
});

test('the other sections go on past a bad one', async () => {
  write('page.douki', '<html>502 Bad Gateway</html>');
  const { stdout } = await refused('match episode.wav page.douki songs --json', 3, /page\.douki: .*HTML/);
  assertPlaced(JSON.parse(stdout), 'one', 4);
});

test('index lists the sections in and below a folder, and replaces a different index only with --force', async () => {
  write('shelf/show/one.douki', readFileSync('songs/one.douki'));
  await douki('index shelf');
  assert.equal(JSON.parse(read('shelf/douki.json')).sections[0].url, 'show/one.douki');
  assert.match((await douki('index shelf')).stdout, /up to date/);
  copyFileSync('songs/two #2.douki', 'shelf/two.douki');
  await refused('index shelf', 4, /--force/);
  await douki('index shelf --force');
  assert.deepEqual(namesIn('shelf/douki.json'), ['one', 'two #2']);

  await douki('pack shelf/two.douki fr=lyrics.ass');
  assert.deepEqual((await json('info shelf/douki.json')).sections[1].languages, ['und', 'fr']);
});

test('without a library or an output, the default library is used', async () => {
  await refused('match episode.wav', 3, /default library is empty/);
  await douki('create one.wav -s lyrics.ass');
  assert.deepEqual(list('.data/library'), ['douki.json', 'one.douki']);
  assertPlaced(await json('match episode.wav'), 'one', 4);
  await refused('info --data-dir elsewhere', 3, /elsewhere.library: the default library is empty/);
});

test("the default library is in the platform's data folder", { skip: process.platform !== 'linux' }, async () => {
  await douki('create one.wav -s lyrics.ass', { env: { DOUKI_DATA_DIR: '', XDG_DATA_HOME: resolve('xdg') } });
  assert.ok(existsSync('xdg/douki/library/one.douki'));
});

test('a project of the original Douki is imported, and matches without its source audio', async () => {
  const pcm = Int16Array.from(samplesOf([[3, 28]], 22050), (sample) => sample * 32767);
  const { tcodes, hcodes } = new Landmarks().process(new Uint8Array(pcm.buffer));
  write('project/opening.json', JSON.stringify(tcodes.map((tcode, i) => [tcode, hcodes[i]])));
  write('project/opening.ass', read('lyrics.ass'));
  write('project/opening-attachments/serif.ttf', readFileSync(fontPath('DejaVuSerif')));
  write('project/notes.json', '{}');

  const { code, stdout, stderr } = await attempt('import project --language en -o imported --json');
  assert.match(stderr, /^douki: .*notes\.json: this is not a list/);
  assert.equal(code, 3);
  const [{ name, languages, fonts }] = JSON.parse(stdout);
  assert.deepEqual({ name, languages, fonts }, { name: 'opening', languages: ['en'], fonts: ['serif.ttf'] });

  writeWav('both.wav', [11, 5], [3, 28], [1, 12]);
  const [{ matches }] = await json('sync both.wav imported songs -o both.ass');
  assert.deepEqual(
    matches.map(({ section }) => section),
    ['opening', 'one'],
  );
  near(linesOf(read('both.ass'))[0].start, 7, 0.03);
});
