import assert from 'node:assert/strict';
import { readFileSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { after, test } from 'node:test';
import { readIndex } from '../../../plugin/core/format/library-index.ts';
import { enterWorkspace, list, read, refused, until, write } from '../cli/run.js';
import { assertError, sectionFile, startServe } from './harness.js';

enterWorkspace();
const opening = sectionFile('opening');
write('songs/season 1/op #1.douki', opening);
write('songs/broken.douki', opening.subarray(0, 50));
write('songs/notes.txt', 'private');
write('outside/secret.douki', sectionFile('secret'));
symlinkSync(resolve('outside/secret.douki'), 'songs/link.douki');
symlinkSync(resolve('outside'), 'songs/linked-folder');
const before = list('songs');

const server = await startServe('songs');
after(() => server.stop());
const indexed = () => readIndex(read('songs/douki.json')).entries.map(({ name }) => name);

test('it serves the studio on loopback, and says what it can do', async () => {
  assert.match(server.url, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  const page = await server.ask('');
  assert.match(page.bytes.toString(), /Douki Studio/);
  assert.match(page.headers['content-security-policy'], /frame-ancestors 'none'/);
  const { mode, ffmpeg, library, name } = (await server.ask('server.json')).json();
  assert.deepEqual([mode, ffmpeg, library, name], ['local', true, 'library/douki.json', 'songs']);
});

test('it serves the folder as a library without changing it, and warns of a bad file', async () => {
  const { entries } = readIndex((await server.ask('library/douki.json')).bytes);
  assert.deepEqual(
    entries.map(({ name }) => name),
    ['opening'],
  );
  assert.deepEqual((await server.ask(`library/${entries[0].url}`)).bytes, opening);
  assert.deepEqual(list('songs'), before);
  await until(() => /broken\.douki: .*truncated/.test(server.output.stderr));
});

test('it sees at once what other programs do to the folder', async () => {
  write('songs/new.douki', sectionFile('first'));
  assert.deepEqual(await server.names(), ['first', 'opening']);
  write('songs/new.douki', sectionFile('opening', 2));
  assert.deepEqual(await server.names(), ['opening', 'opening (2)']);
  rmSync('songs/new.douki');
  assert.deepEqual(await server.names(), ['opening']);
});

test('it saves into the folder, replaces only when asked, and removes', async () => {
  const [first, second] = [sectionFile('歌: ending'), sectionFile('歌: ending', 2)];
  assert.equal((await server.publish(first)).status, 201);
  assert.deepEqual(indexed(), ['opening', '歌: ending']);
  assertError(await server.publish(second), 409, 'exists');
  assert.deepEqual(readFileSync('songs/歌_ ending.douki'), first);
  assert.equal((await server.publish(second, '?replace=true')).status, 201);
  assert.deepEqual(readFileSync('songs/歌_ ending.douki'), second);
  assert.equal((await server.remove('歌: ending')).status, 204);
  assert.deepEqual(indexed(), ['opening']);
  assert.deepEqual(list('songs'), [...before, 'douki.json'].sort());
});

test('an id removes or replaces one version of one file, though its name passes to another', async () => {
  const listed = async () => (await server.ask('api/sections?q=theme')).json().sections;
  const remove = ({ id }) => server.ask(`api/sections?id=${id}`, { method: 'DELETE' });
  for (const show of ['a', 'b']) write(`songs/${show}/theme.douki`, sectionFile('theme'));
  const [a, b] = await listed();
  assert.equal((await remove(a)).status, 204);
  assertError(await remove(a), 404, 'not-found');
  assertError(await server.publish(sectionFile('theme', 2), `?replace=${a.id}`), 409, 'exists');
  assert.deepEqual(await listed(), [{ ...b, name: 'theme' }]);

  const replaced = (await server.publish(sectionFile('theme', 2), `?replace=${b.id}`)).json();
  assert.equal(replaced.url, 'library/b/theme.douki');
  assertError(await remove(b), 404, 'not-found');
  assertError(await remove({ id: '' }), 400, 'invalid-argument');
  assert.equal((await remove(replaced)).status, 204);
});

test('a search finds a language by its tag and by its name', async () => {
  for (const words of ['ja', 'English', 'japanese open']) {
    assert.deepEqual(await server.names(`?q=${encodeURIComponent(words)}`), ['opening']);
  }
  assert.deepEqual(await server.names('?q=French'), []);
});

test('a name cannot write outside the folder, through a link, or over another file', async () => {
  const secret = readFileSync('outside/secret.douki');
  for (const [name, url] of [
    ['../outside/secret', '_outside_secret'],
    ['link', 'link-2'],
    ['broken', 'broken-2'],
  ]) {
    assert.equal((await server.publish(sectionFile(name), '?replace=true')).json().url, `library/${url}.douki`);
    await server.remove(name);
  }
  assert.deepEqual(list('outside'), ['secret.douki']);
  assert.deepEqual(readFileSync('outside/secret.douki'), secret);
});

test('no path reaches a file that is not a section of the folder', async () => {
  for (const path of [
    'library/notes.txt',
    'library/link.douki',
    'library/linked-folder/secret.douki',
    'library/../outside/secret.douki',
    'library/..%2foutside%2fsecret.douki',
    'library/%00',
    '../../../package.json',
    '..%2f..%2fnode/cli.js',
  ]) {
    assertError(await server.ask(path), 404, 'not-found');
  }
  assertError(await server.ask('library/%E0%A4%A'), 400, 'invalid-argument');
  assertError(await server.remove('secret'), 404, 'not-found');
});

test('a folder that becomes a link is no longer served', async () => {
  write('songs/moved/a.douki', sectionFile('moved'));
  assert.equal((await server.ask('library/moved/a.douki')).status, 200);
  renameSync('songs/moved', 'moved');
  symlinkSync(resolve('moved'), 'songs/moved');
  assertError(await server.ask('library/moved/a.douki'), 404, 'not-found');
});

test('it answers only its own host name and origin', async () => {
  const own = `127.0.0.1:${server.port}`;
  for (const headers of [
    { host: `rebound.invalid:${server.port}` },
    { host: `localhost.invalid:${server.port}` },
    { host: 'localhost:1' },
    { origin: 'https://elsewhere.invalid' },
    { origin: 'http://127.0.0.1:1' },
    { origin: 'null' },
    { 'sec-fetch-site': 'cross-site' },
    { 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'document' },
  ]) {
    assertError(await server.ask('library/douki.json', { headers }), 403, 'forbidden');
    assertError(await server.ask('api/sections/opening', { method: 'DELETE', headers }), 403, 'forbidden');
    assertError(await server.ask('api/audio', { method: 'POST', headers }), 403, 'forbidden');
  }
  for (const headers of [
    { host: `localhost:${server.port}` },
    { origin: `http://${own}`, 'sec-fetch-site': 'same-origin' },
  ]) {
    const answer = await server.ask('library/douki.json', { headers });
    assert.equal(answer.status, 200);
    assert.equal(answer.headers['access-control-allow-origin'], undefined);
  }
  const link = { 'sec-fetch-site': 'cross-site', 'sec-fetch-dest': 'document' };
  assert.equal((await server.ask('', { headers: link })).status, 200);
});

test('what stops it from starting is said in one line', async () => {
  write('newer/douki.json', '{"format":"douki-index","version":2}');
  const env = { DOUKI_TOKEN: '' };
  await refused(`serve empty --port ${server.port}`, 1, /port is in use/);
  await refused('serve empty --host 127.0.0.1', 2, /needs an upload token/, { env });
  await refused('serve empty --token abc', 2, /need --host/);
  await refused('serve newer --port 0', 3, /version 2/);
});
