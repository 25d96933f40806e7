import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { convertSubtitles } from '../../../plugin/core/subtitles/convert.ts';
import { openSubtitles } from '../../../plugin/core/subtitles/open.ts';
import { readSubtitles } from '../../../plugin/core/subtitles/read.ts';
import { timed, utf8 } from './support.js';

const srt = (text) => utf8(`1\r\n00:00:01,000 --> 00:00:02,000\r\n${text}\r\n`);
const zipOf = (...names) => zipSync(Object.fromEntries(names.map((name) => [name, srt(name)])));
const PGS = Buffer.from('PG\0\0\0\0\0\0\0\0\x16\0\x0b', 'latin1');
const VOBSUB = Buffer.from([0, 0, 1, 0xba, 0x44, 0, 4, 0]);
const INDEX = utf8('# VobSub index file, v7 (do not modify this line!)\ntimestamp: 00:00:01:000, filepos: 000000000\n');

/** Edits the first entry of a ZIP's directory. */
function patched(zip, edit) {
  const bytes = Buffer.from(zip);
  edit(bytes.subarray(bytes.indexOf('PK\x01\x02')));
  return bytes;
}

test('the one subtitle file in a ZIP or gzip is read without a word, and shifted as it is', () => {
  const junk = { '__MACOSX/a/._film.srt': utf8('\0\x05'), '._film.srt': utf8('\0'), 'read me.txt': utf8('Hello') };
  const halves = [srt('a').subarray(0, 9), srt('a').subarray(9)].map((half) => gzipSync(half));
  for (const bytes of [
    zipSync({ ...junk, 'a/film.SRT': srt('a') }),
    zipSync({ ...junk, 'film.txt': srt('a') }, { level: 0 }),
    Buffer.concat(halves),
  ]) {
    assert.deepEqual([timed(bytes), readSubtitles(bytes).warnings], [[[1, 2, 'a']], []]);
    assert.deepEqual(convertSubtitles(bytes, { to: 'srt', shift: 0 }).data, srt('a'));
  }
});

test("of several, the media's episode, the language and the full dialogue are chosen, and named", async () => {
  const chosen = async (names, options) => (await openSubtitles(zipOf(...names), options)).entry;
  assert.equal(await chosen(['a.en.forced.srt', 'a.en.sdh.srt', 'a.en.srt']), 'a.en.srt');
  assert.equal(await chosen(['ep 10.srt', 'ep 2.srt']), 'ep 2.srt');
  assert.equal(await chosen(['S01E01.srt', 'S01E02.srt'], { media: 'Show - 02 [1080p].mkv' }), 'S01E02.srt');
  assert.equal(await chosen(['a.de.srt', 'a.fr.srt'], { name: 'a.fr.zip' }), 'a.fr.srt');
  assert.equal(await chosen(['2_English.srt', '3_French.srt'], { language: 'fr' }), '3_French.srt');
  const { warnings, language } = await openSubtitles(zipOf('a.fr.srt', 'a.de.srt'));
  assert.match(warnings[0].message, /2 subtitle files.*"a.de.srt" is read.*"a.fr.srt"/);
  assert.equal(language, 'de');
  assert.equal((await openSubtitles(gzipSync(srt('a')), { name: 'a.fr.srt.gz' })).language, 'fr');
});

test("a season's ZIP never gives another episode's file, and a track's number is no episode's", async () => {
  const open = (names, media) => openSubtitles(zipOf(...names), { media, language: 'en' });
  await assert.rejects(
    open(['S01E01.srt', 'S01E02.srt'], 'Show - 05.mkv'),
    /no file for Show - 05\.mkv.*"S01E02\.srt"/,
  );
  const inFolders = ['Show.S01E01/2_English.srt', 'Show.S01E02/3_English.srt', 'Show.S01E03/2_English.srt'];
  assert.equal((await open(inFolders, 'Show - 02.mkv')).entry, inFolders[1]);
  for (const film of ['Rocky 3.mkv', 'Rocky 4.mkv'])
    assert.equal((await open(['2_English.srt', '3_French.srt'], film)).entry, '2_English.srt');
});

test('an archive that cannot be used says why', () => {
  const [zip, gzip] = [zipOf('a.srt'), gzipSync(srt('a'))];
  for (const [bytes, code, message] of [
    [zipOf('a.nfo'), 'invalid-subtitles', /holds no subtitle file/],
    [zipOf('a.douki'), 'invalid-subtitles', /library/],
    [zipSync({ 'a.srt': utf8('') }), 'invalid-subtitles', /^subs, a\.srt: the file is empty/],
    [patched(zip, (entry) => (entry[8] |= 1)), 'invalid-subtitles', /password/],
    [patched(zip, (entry) => (entry[10] = 14)), 'invalid-subtitles', /method 14/],
    [patched(zip, (entry) => entry[16]++), 'corrupt', /damaged/],
    [zip.subarray(0, -30), 'corrupt', /cut short/],
    [gzip.subarray(0, -12), 'corrupt', /cut short/],
    [gzip.with(-6, gzip.at(-6) ^ 1), 'corrupt', /damaged/],
    [gzipSync(gzip), 'invalid-subtitles', /inside an archive/],
    [utf8('Rar!\x1a\x07'), 'invalid-subtitles', /unpack it first/],
  ]) {
    assert.throws(() => readSubtitles(bytes, { name: 'subs' }), { code, message });
  }
});

test('a bomb is stopped at the limit, whatever size it states', () => {
  const gzip = gzipSync(Buffer.alloc(65 << 20), { level: 1 });
  const stored = zipSync({ 'a.srt': gzip.subarray(10, -8) }, { level: 0 });
  const lying = patched(stored, (entry) => (entry[10] = 8));
  const honest = patched(lying, (entry) => entry.writeUInt32LE(65 << 20, 24));
  for (const bytes of [gzip, lying, honest]) assert.throws(() => readSubtitles(bytes), { code: 'too-large' });
});

test('PGS and VobSub are named as pictures', () => {
  for (const [bytes, message] of [
    [PGS, /PGS.*pictures/],
    [INDEX, /VobSub.*pictures/],
    [VOBSUB, /VobSub.*pictures/],
    [zipSync({ 'a.sub': VOBSUB, 'a.idx': INDEX }), /a\.idx: .*VobSub.*pictures/],
    [gzipSync(PGS), /PGS.*pictures/],
  ]) {
    assert.throws(() => readSubtitles(bytes), { code: 'invalid-subtitles', message });
  }
});
