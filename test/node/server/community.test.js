import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { readIndex } from '../../../plugin/core/format/library-index.ts';
import { fixturePath, GOLDEN, sampleSection, withMagic } from '../../core/format/samples.js';
import { writeWav } from '../cli/media.js';
import { assertPlaced, enterWorkspace, json, list, read } from '../cli/run.js';
import { assertError, AUTHORIZED, COMMUNITY, sectionFile, startServe, TOKEN } from './harness.js';

enterWorkspace();
const server = await startServe('shared', [...COMMUNITY, '--max-upload', '1']);
after(() => server.stop());

const fileName = (bytes) => `${createHash('sha256').update(bytes).digest('hex')}.douki`;
const golden = readFileSync(fixturePath('golden.douki'));

test('it offers the userscript, which names no other place to update from', async () => {
  const { status, headers, bytes } = await server.ask('douki.user.js');
  assert.deepEqual([status, headers['cache-control']], [200, 'no-cache']);
  assert.match(headers['content-type'], /^text\/javascript/);
  assert.ok(bytes.equals(readFileSync(new URL('../../../dist/douki.user.js', import.meta.url))));
  const [metadata] = bytes.toString().split('==/UserScript==');
  assert.match(metadata, /^\/\/ @version +\d/m);
  assert.doesNotMatch(metadata, /@(updateURL|downloadURL|installURL|require|resource)/);
  assert.equal((await server.ask('douki.user.js', { headers: { 'if-none-match': headers.etag } })).status, 304);
});

test('changes need the token', async () => {
  for (const headers of [{}, { authorization: 'Bearer wrong' }, { authorization: TOKEN }]) {
    assertError(await server.ask('api/sections', { method: 'POST', headers, body: golden }), 401, 'unauthorized');
    assertError(await server.ask('api/sections/a', { method: 'DELETE', headers }), 401, 'unauthorized');
    assertError(await server.ask('api/token', { headers }), 401, 'unauthorized');
  }
  assert.equal((await server.ask('api/token', { headers: AUTHORIZED })).status, 204);
  assert.deepEqual(list('shared'), ['douki.json']);
});

test('ffmpeg is not lent, even to a holder of the token', async () => {
  assert.equal((await server.ask('server.json')).json().ffmpeg, false);
  assertError(await server.ask('api/audio', { method: 'POST', headers: AUTHORIZED }), 404, 'not-found');
});

test('a published section is stored under its hash, and matches through the syncUrl', async () => {
  const answer = await server.publish(golden);
  assert.equal(answer.status, 201);
  const { name, source } = GOLDEN.content;
  const url = `library/${fileName(golden)}`;
  const { id, ...item } = answer.json();
  assert.match(id, /^[0-9a-f]{32}$/);
  assert.deepEqual(item, { name, duration: 12, languages: ['en', 'ja'], source, size: golden.length, url });
  assert.equal((await server.publish(golden)).status, 200);
  assertPlaced(await json(['match', writeWav('episode.wav', [1, 3], [GOLDEN.seed, 12]), server.syncUrl]), name, 3);
});

test('the folder holds just what is served, so it can go onto a CDN', async () => {
  assert.deepEqual(list('shared'), [fileName(golden), 'douki.json'].sort());
  for (const name of list('shared'))
    assert.deepEqual((await server.ask(`library/${name}`)).bytes, readFileSync(`shared/${name}`));
});

test('reads have CORS and ETags, and sections are immutable', async () => {
  const headers = { origin: 'https://elsewhere.invalid' };
  for (const [path, caching] of [
    ['library/douki.json', /^no-cache$/],
    [`library/${fileName(golden)}`, /immutable/],
  ]) {
    const first = await fetch(server.url + path, { headers });
    assert.deepEqual(Buffer.from(await first.arrayBuffer()), readFileSync(path.replace('library', 'shared')));
    assert.equal(first.headers.get('access-control-allow-origin'), '*');
    assert.match(first.headers.get('cache-control'), caching);
    const again = await fetch(server.url + path, {
      headers: { ...headers, 'if-none-match': first.headers.get('etag') },
    });
    assert.equal(again.status, 304);
  }
  assert.equal((await server.ask('library/none.douki', { headers })).headers['access-control-allow-origin'], '*');
  assert.match(
    (await server.ask('api/sections', { method: 'OPTIONS', headers })).headers['access-control-allow-methods'],
    /POST/,
  );
});

test('anyone can browse and search', async () => {
  for (const name of ['Pokémon OP 10', 'Pokémon OP 2', '<b>ED</b>/1?']) await server.publish(sectionFile(name));
  assert.deepEqual(await server.names(), ['<b>ED</b>/1?', 'golden 金', 'Pokémon OP 2', 'Pokémon OP 10']);
  assert.deepEqual(await server.names('?q=op+POKEMON'), ['Pokémon OP 2', 'Pokémon OP 10']);
  assert.deepEqual(await server.names(`?q=${encodeURIComponent('金 episode')}`), ['golden 金']);
  assert.deepEqual(await server.names('?q=.*'), []);
  const page = (await server.ask('api/sections?offset=2&limit=1')).json();
  assert.deepEqual([page.total, page.sections.map(({ name }) => name)], [4, ['Pokémon OP 2']]);
  assertError(await server.ask('api/sections?q=a&q=b'), 400, 'invalid-argument');
});

test('a replaced section gets a new file and index tag, and its old URL leads to it', async () => {
  const [first, second] = [sectionFile('draft'), sectionFile('draft', 2)];
  await server.publish(first);
  const { etag } = (await server.ask('library/douki.json')).headers;
  assertError(await server.publish(second), 409, 'exists');
  assert.equal((await server.publish(second, '?replace=true')).status, 201);
  assert.equal((await server.ask('library/douki.json', { headers: { 'if-none-match': etag } })).status, 200);
  assert.ok(!list('shared').includes(fileName(first)));
  const moved = await fetch(`${server.url}library/${fileName(first)}`);
  assert.deepEqual(Buffer.from(await moved.arrayBuffer()), second);
});

test('a removed section leaves the index and the folder', async () => {
  const file = fileName(sectionFile('<b>ED</b>/1?'));
  assert.equal((await server.remove('<b>ED</b>/1?')).status, 204);
  assert.ok(!list('shared').includes(file) && !read('shared/douki.json').includes(file));
  assertError(await server.ask(`library/${file}`), 404, 'not-found');
  assertError(await server.remove('<b>ED</b>/1?'), 404, 'not-found');
});

test('a bad upload is refused with the cause, and stores nothing', async () => {
  const before = [list('shared'), read('shared/douki.json')];
  const unmatchable = sampleSection();
  unmatchable.fingerprint.codes[1] = 99_999;
  assertError(await server.publish(''), 400, 'truncated');
  assertError(await server.publish(golden.subarray(0, 99)), 400, 'truncated');
  assertError(await server.publish('<html>'), 400, 'not-douki');
  assertError(await server.publish(writeDouki(unmatchable)), 400, 'corrupt', /impossible peak/);
  assertError(await server.publish(sectionFile('..')), 400, 'invalid-argument');
  assertError(await server.publish(withMagic(readFileSync(fixturePath('zeros.lzma')))), 413, 'too-large', /64 MiB/);
  const large = Buffer.alloc(2 ** 20 + 1);
  for (const body of [large, new Blob([large, large]).stream()]) {
    const answer = await fetch(`${server.url}api/sections`, {
      method: 'POST',
      headers: AUTHORIZED,
      body,
      duplex: 'half',
    });
    assert.deepEqual([answer.status, (await answer.json()).code], [413, 'too-large']);
  }
  assert.deepEqual([list('shared'), read('shared/douki.json')], before);
  assert.deepEqual(readIndex(before[1]).errors, []);
});

test('changes and guesses are limited in rate, and reads are not', async (t) => {
  const limited = await startServe('limited', ['--host', '127.0.0.1', '--rate-limit', '3'], {
    env: { DOUKI_TOKEN: TOKEN },
  });
  t.after(() => limited.stop());
  assert.equal((await limited.publish(golden)).status, 201);
  for (const address of ['192.0.2.1', '192.0.2.2']) {
    assertError(await limited.ask('api/token', { headers: { 'x-forwarded-for': address } }), 401, 'unauthorized');
  }
  const answer = await limited.publish(sectionFile('one too many'));
  assertError(answer, 429, 'rate-limited');
  assert.ok(Number(answer.headers['retry-after']) > 0);
  assert.deepEqual(await limited.names(), [GOLDEN.content.name]);
});
