import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deflateSync } from 'node:zlib';
import { element } from '../../../../plugin/core/containers/matroska/ebml-writer.ts';
import { ID } from '../../../../plugin/core/containers/matroska/schema.ts';
import { readMatroskaSubtitles } from '../../../../plugin/core/subtitles/embedded/read.ts';
import { plainCues } from '../../../../plugin/core/subtitles/plain-cues.ts';
import { sourceOf } from '../../../support/byte-source.js';
import { matroska, ORDERED_CHAPTERS } from './build.js';

const read = (...args) => readMatroskaSubtitles(sourceOf(matroska(...args)));
const textsOf = ({ script }) => plainCues(script).map(({ text }) => text);
const texts = async (track) => textsOf((await read([track])).tracks[0]);
const ass = (format, blocks, codec = 'S_TEXT/ASS') => ({
  codec,
  entry: { CodecPrivate: `[Script Info]\n[Events]\nFormat: ${format}\n\0` },
  blocks: blocks.map((data, i) => [1 + 5 * i, 4 + 5 * i, data]),
});
const compression = (...settings) => [element(ID.ContentEncoding, [element(ID.ContentCompression, settings)])];

test('a short Format line is read as mkvmerge stores it, and as ffmpeg does', async () => {
  const format = 'Layer, Start, End, Style, Name, Text';
  assert.deepEqual(await texts(ass(format, ['0,0,Default,Ann,,,,,Spoken, twice'])), ['Spoken, twice']);
  assert.match((await read([ass(format, ['0,0,Default,Ann,,,,,Spoken'])])).tracks[0].script, /,Ann,0,0,0,,Spoken$/m);
  assert.deepEqual(await texts(ass(format, ['0,0,Default,Ann,Spoken, twice'])), ['Spoken, twice']);
});

test('SSA events that overlap keep their own times, whatever their read order says', async () => {
  const track = ass('Marked, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text', [], 'S_TEXT/SSA');
  track.blocks = [
    [1, 6, '0,,Default,,0000,0000,0000,,Long'],
    [2, 3, '0,Marked=0,Default,,0000,0000,0000,,Short'],
    [2, 4, 'Dialogue: Marked=0,0:00:02.00,0:00:04.00,Default,,0000,0000,0000,,Whole line\r\n'],
  ];
  const { script } = (await read([track])).tracks[0];
  assert.deepEqual(
    [...script.matchAll(/^Dialogue: 0,0:00:0(\d)\.00,0:00:0(\d)\.00,.*,,(.*)$/gm)].map((fields) =>
      fields.slice(1).join(),
    ),
    ['1,6,Long', '2,3,Short', '2,4,Whole line'],
  );
});

test('text ends at a NUL', async () => {
  assert.deepEqual(await texts({ blocks: [[1, 2, 'Plain\0junk']] }), ['Plain']);
  const { script } = (await read([ass('Layer, Start, End, Style, Text', ['0,0,Default,,0,0,0,,Styled\0'])])).tracks[0];
  assert.match(script, /,Styled\n/);
});

test("WebVTT is read with its settings in Matroska's mapping and in WebM's", async () => {
  const { tracks } = await read([
    { codec: 'S_TEXT/WEBVTT', blocks: [[1, 2, '<i>Top</i> &amp; more', 'line:0\nid\n']] },
    {
      codec: 'S_TEXT/WEBVTT',
      entry: { ContentEncodings: compression() },
      blocks: [[1, 2, ...['Top &amp; more', 'line:0\n'].map((text) => deflateSync(text))]],
    },
    { codec: 'D_WEBVTT/SUBTITLES', blocks: [[1, 2, 'id\nline:0\n<i>Top</i> &amp; more']] },
  ]);
  const cues = tracks.map(({ script }) => plainCues(script).map(({ text, alignment }) => [text, alignment]));
  assert.deepEqual(cues, Array(3).fill([['Top & more', 8]]));
});

test('text that was muxed in a code page is read', async () => {
  const lines = ["Où est la bibliothèque, s'il vous plaît ?", 'Elle est à côté du théâtre, près de la rivière.'];
  assert.deepEqual(await texts({ blocks: lines.map((line, i) => [i, i + 1, Buffer.from(line, 'latin1')]) }), lines);
});

test('a track that cannot be unpacked costs only itself, and is named', async () => {
  const stripped = compression(element(ID.ContentCompAlgo, 3), element(ID.ContentCompSettings, 'Str'));
  const { tracks, warnings } = await read([
    { entry: { ContentEncodings: compression(element(ID.ContentCompAlgo, 2)) }, blocks: [[1, 2, 'LZO']] },
    { entry: { ContentEncodings: compression() }, blocks: [[1, 2, deflateSync('Packed')]] },
    { entry: { ContentEncodings: stripped }, blocks: [[1, 2, 'ipped']] },
  ]);
  assert.deepEqual(tracks.map(textsOf), [['Packed'], ['Stripped']]);
  assert.match(warnings.join('\n'), /^Subtitle track 0 could not be read: .*unknown compression\.$/);
});

test("the chapters are the default edition's, without those that play from another file", async () => {
  assert.deepEqual((await read([{ blocks: [] }], ORDERED_CHAPTERS)).chapters, [
    { start: 0, end: 8, title: 'Prologue' },
    { start: 8, end: 20, title: 'Part A' },
  ]);
});
