import assert from 'node:assert/strict';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { Fingerprinter } from '../../../plugin/core/fingerprint/fingerprinter.ts';
import { KEY_LIMIT, partPath } from '../../../plugin/core/format/catalogue/manifest.ts';
import { filesAt } from '../../../plugin/core/format/catalogue/page.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { scriptFromCues } from '../../../plugin/core/subtitles/script-from-cues.ts';
import { loadLibrary, matchMedia, saveSections } from '../../../plugin/entries/node.ts';
import { byKey, PostingSorter } from '../../../plugin/node/files/catalogue/sorter.ts';
import { storedPostings, storedRecords } from '../../../plugin/node/files/catalogue/stored.ts';
import { catalogueWith } from '../../support/catalogue.js';
import { music, wav } from '../../support/music.js';
import { serve } from '../../support/server.js';
import { assertPlaced, attempt, douki, enterWorkspace, json, read, refused, write } from '../cli/run.js';
import { COMMUNITY, startServe } from '../server/harness.js';

enterWorkspace();

const RATE = 8000;

function song(seed, { seconds = 30, options, language = 'en' } = {}) {
  const fingerprinter = new Fingerprinter(options);
  fingerprinter.push({ channels: [music(seed, seconds, RATE)], sampleRate: RATE, time: 0 });
  const script = scriptFromCues([{ start: 2, end: 4, text: `Song ${seed} in ${language}` }]);
  return { name: `song ${seed}`, ...fingerprinter.finish(), tracks: [{ language, script }], fonts: [] };
}

const files = Object.fromEntries([1, 2, 3, 4, 5, 6].map((seed) => [`${seed}.douki`, writeDouki(song(seed))]));
const only = (...seeds) => Object.fromEntries(seeds.map((seed) => [`${seed}.douki`, files[`${seed}.douki`]]));

/** A file in which the song starts at 5 s. */
const mediaWith = (seed, seconds = 30) =>
  write(`${seed}.wav`, wav([Float32Array.from([...music(99, 5, RATE), ...music(seed, seconds, RATE)])], RATE));

async function found(location, seed, seconds) {
  const library = await loadLibrary(location);
  const matches = await matchMedia(mediaWith(seed, seconds), library);
  assert.deepEqual(library.errors, []);
  return matches.map(({ section }) => section);
}

/** All that a reader of this manifest can learn. */
const viewOf = (folder, manifest) => ({
  postings: Array.from({ length: manifest.pieces }, (_, piece) => storedPostings(folder, manifest, piece)),
  files: storedRecords(folder, manifest).map((record) => filesAt(record, manifest.revision).map(({ url }) => url)),
});

test('the command makes a catalogue beside the index, and takes it as a library by path and by URL', async (t) => {
  for (const [name, bytes] of Object.entries(only(1, 2, 3))) write(`cli/season #1/${name}`, bytes);
  write('cli/french.douki', writeDouki(song(2, { language: 'fr' })));
  assert.match(
    (await douki('index cli --catalogue')).stdout,
    /Wrote .*catalogue\.json +4 sections.*\nWrote .*douki\.json/,
  );
  assert.match(
    (await douki('index cli --catalogue')).stdout,
    /catalogue\.json is up to date\.\n.*douki\.json is up to date/,
  );
  assert.match((await douki('info cli/catalogue.json')).stdout, /^Catalogue .*4 sections/);
  assertPlaced(await json(['match', mediaWith(1), 'cli/catalogue.json']), 'song 1', 5);

  const server = await serve({ '/songs/': resolve('cli') });
  t.after(server.close);
  rmSync('cli/douki.json');
  await douki(['sync', mediaWith(2), `${server.url}/songs/`, '--language', 'en', '-o', 'out.srt']);
  assert.match(read('out.srt'), /00:00:07,000 --> 00:00:09,000\r?\nSong 2 in en/);
  const sections = server.requests.map(({ path }) => path).filter((path) => path.endsWith('.douki'));
  assert.deepEqual(sections.sort(), ['/songs/french.douki', '/songs/season #1/2.douki']);
});

test('a section is added without reading the others, and a reader of the old manifest sees no change', async () => {
  const { manifest } = await catalogueWith('grown', { ...only(1, 2, 3, 4), 'short.douki': song(7, { seconds: 6 }) });
  const before = viewOf('grown', manifest);
  for (const name of ['1.douki', 'short.douki']) {
    const { size, atimeMs, mtimeMs } = statSync(`grown/${name}`);
    writeFileSync(`grown/${name}`, Buffer.alloc(size));
    utimesSync(`grown/${name}`, atimeMs / 1000, (Math.floor(mtimeMs) + 0.5) / 1000);
  }
  rmSync('grown/3.douki');
  const update = await catalogueWith('grown', { ...only(5), 'fr.douki': song(2, { language: 'fr' }) });
  assert.deepEqual([update.errors, update.manifest.table, update.manifest.files], [[], manifest.table, 5]);
  assert.deepEqual(update.index.names, ['song 1', 'song 2', 'song 4', 'song 5', 'song 2', 'song 7']);
  assert.deepEqual(viewOf('grown', manifest), before);
  assert.deepEqual(await found('grown/catalogue.json', 5), ['song 5']);
  assert.deepEqual(await found('grown/catalogue.json', 3), []);
});

test('a section that was removed and put back is found, though its old postings remain', async () => {
  const { manifest } = await catalogueWith('back', only(1, 2, 3, 4));
  rmSync('back/1.douki');
  await catalogueWith('back', {});
  assert.equal((await catalogueWith('back', only(1))).manifest.table, manifest.table);
  assert.deepEqual(await found('back/catalogue.json', 1), ['song 1']);
});

test('a full table is replaced without what was removed, and the one before it stays', async () => {
  const tables = [(await catalogueWith('full', only(1))).manifest.table];
  rmSync('full/1.douki');
  const second = await catalogueWith('full', only(2, 3));
  assert.ok(
    viewOf('full', second.manifest)
      .postings.flat()
      .every(({ record }) => record > 0),
  );
  tables.push(second.manifest.table, (await catalogueWith('full', only(1, 4, 5, 6))).manifest.table);
  assert.deepEqual(readdirSync('full/douki-catalogue').sort(), tables.slice(1).sort());
  for (const seed of [1, 2, 6]) assert.deepEqual(await found('full/catalogue.json', seed), [`song ${seed}`]);
});

test('an update that is cut short changes nothing, and leaves nothing behind in the next', async () => {
  const { manifest } = await catalogueWith('cut', only(1, 2, 3, 4));
  const before = [read('cut/catalogue.json'), viewOf('cut', manifest)];
  // A folder in the way of the page stops it once the pieces are written.
  write(`cut/${partPath(manifest, 'pages', 0)}.tmp/file`, '');
  await assert.rejects(catalogueWith('cut', only(5)), { code: 'io' });
  assert.deepEqual([read('cut/catalogue.json'), viewOf('cut', manifest)], before);
  rmSync('cut/5.douki');
  const next = await catalogueWith('cut', only(6));
  const clean = await catalogueWith('clean', only(1, 2, 3, 4, 6));
  assert.deepEqual(viewOf('cut', next.manifest), viewOf('clean', clean.manifest));
});

test('updates at the same time take turns, and a dead process does not hold the lock', async () => {
  await catalogueWith('busy', only(1));
  write('busy/douki-catalogue/.lock', String(2 ** 22 + 1));
  await Promise.all([2, 3].map((seed) => catalogueWith('busy', only(seed))));
  assert.equal(JSON.parse(read('busy/catalogue.json')).files, 3);
  assert.ok(!existsSync('busy/douki-catalogue/.lock'));
});

test('damage is named by the command that meets it, and mended by the next index', async () => {
  const { manifest } = await catalogueWith('hurt', only(1, 2, 3, 4));
  const piece = `hurt/${partPath(manifest, 'pieces', 1)}`;
  writeFileSync(piece, '<html>Not found</html>');
  const { code, stdout, stderr } = await attempt(['match', mediaWith(1), 'hurt/catalogue.json']);
  assert.match(stdout, /song 1/);
  assert.match(stderr, new RegExp(`^douki: ${piece}: this piece of the catalogue is damaged.*\n$`));
  assert.equal(code, 3);
  assert.match((await douki('index hurt --catalogue')).stderr, /1\.bin: .*made again/);
  assert.deepEqual(await found('hurt/catalogue.json', 1), ['song 1']);
});

test("a newer release's catalogue is never replaced, and another file of that name only by force", async () => {
  cpSync(`${import.meta.dirname}/../../core/library/catalogue/fixtures/golden`, 'old', { recursive: true });
  await saveSections([song(1)], 'old');
  assert.deepEqual(
    [await found('old/catalogue.json', 1), await found('old/catalogue.json', 42)],
    [['song 1'], ['second']],
  );
  write('old/catalogue.json', read('old/catalogue.json').replace('"version":1', '"version":2'));
  await refused('index old --catalogue --force', 3, /version 2.*update videojs-douki/);
  write('old/catalogue.json', '{"products":[]}');
  await assert.rejects(catalogueWith('old', {}), { code: 'exists' });
  assert.ok((await catalogueWith('old', {}, { force: true })).changed);
});

test('sections that the table cannot hold are listed in the manifest, and a bad file costs only itself', async () => {
  const { entries, errors } = await catalogueWith('odd', {
    ...only(1),
    'dense.douki': song(8, { options: { timeRadius: 4 } }),
    'short.douki': song(9, { seconds: 6 }),
    'bad.douki': files['2.douki'].subarray(0, 99),
  });
  assert.deepEqual(
    entries.map(({ name }) => name),
    ['song 8', 'song 9'],
  );
  assert.match(String(errors), /^DoukiError: odd.bad\.douki: .*truncated/);
  assert.deepEqual(
    [await found('odd/catalogue.json', 8), await found('odd/catalogue.json', 9, 6)],
    [['song 8'], ['song 9']],
  );
});

test('the server keeps a catalogue current', async (t) => {
  await catalogueWith('served', only(1));
  const server = await startServe('served', COMMUNITY);
  t.after(() => server.stop());
  const url = `${server.url}library/catalogue.json`;
  assert.equal((await server.publish(files['2.douki'])).status, 201);
  assert.equal((await server.remove('song 1')).status, 204);
  assert.deepEqual([await found(url, 2), await found(url, 1)], [['song 2'], []]);
  assert.equal((await server.ask('library/douki-catalogue/.lock')).status, 404);
  assert.match(server.syncUrl, /douki\.json$/);
});

test('past 50 hours there is no index: the folder and the server go by the catalogue', async (t) => {
  const days = [1, 2, 3].map((seed) => [`day ${seed}.douki`, { ...song(20 + seed), duration: 86_400 }]);
  const { index } = await catalogueWith('large', { ...only(1), ...Object.fromEntries(days) });
  assert.deepEqual([index, existsSync('large/douki.json')], [undefined, false]);
  write('large/2.douki', files['2.douki']);
  assert.deepEqual(
    (await loadLibrary('large')).sections.map(({ name }) => name),
    ['song 2'],
  );
  assert.deepEqual(await found('large', 1), ['song 1']);

  const server = await startServe('large');
  t.after(() => server.stop());
  assert.equal((await server.ask('server.json')).json().library, 'library/catalogue.json');
  assert.match((await server.ask('library/douki.json')).json().message, /use catalogue\.json/);
  assert.deepEqual(await server.names(), ['song 1', 'song 2', 'song 21', 'song 22', 'song 23']);
  assert.deepEqual((await server.ask('library/1.douki')).bytes, readFileSync('large/1.douki'));
  assert.deepEqual(await found(`${server.url}library/`, 2), ['song 2']);
});

test('the sorter gives back every posting in order, across its runs', () => {
  const posting = fc.record({
    key: fc.nat(KEY_LIMIT - 1),
    song: fc.boolean(),
    time: fc.nat(),
    checks: fc.nat(2 ** 31 - 1),
  });
  const some = fc.sample(posting, { seed: 1, numRuns: 1000 });
  const count = 540_000;
  const sorter = new PostingSorter('sorted');
  for (let record = 0; record < count; record++) sorter.add({ ...some[record % some.length], record });
  let [previous, seen] = [{ key: -1 }, 0];
  for (const each of sorter.sorted()) {
    const { key, song, time, checks } = some[each.record % some.length];
    if (
      byKey(previous, each) < 0 &&
      each.key === key &&
      each.song === song &&
      each.time === time &&
      each.checks === checks
    )
      seen++;
    previous = each;
  }
  sorter.close();
  assert.equal(seen, count);
});
