import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, describe, it } from 'node:test';
import { crc32, deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { concat } from '../../../plugin/core/util/bytes.ts';
import { element, uint } from '../../../plugin/core/containers/matroska/ebml-writer.ts';
import { childrenOf, dataOf, uintOf } from '../../../plugin/core/containers/matroska/ebml.ts';
import { MatroskaFile } from '../../../plugin/core/containers/matroska/file.ts';
import { ID } from '../../../plugin/core/containers/matroska/schema.ts';
import { DoukiError } from '../../../plugin/core/util/errors.ts';
import { readMatroskaSubtitles, readMp4Subtitles } from '../../../plugin/core/subtitles/embedded/read.ts';
import { addSubtitles } from '../../../plugin/core/subtitles/embedded/write.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { bytesOfSplice, sourceOf } from '../../support/byte-source.js';
import { ffmpeg } from '../../support/episode.js';
import { assertCues, assertNear, assertUntouched } from '../../browser/studio/checks.js';
import { cuesOf, DIALOGUE, DURATION, episodes, FONT, lyricsAt, probe, script } from '../../browser/studio/media.js';

const file = await episodes();
const folder = mkdtempSync(join(tmpdir(), 'douki-containers-'));
after(() => rmSync(folder, { recursive: true }));

const sourceAt = (path) => sourceOf(readFileSync(path));
const font = { name: 'DejaVuSerif.ttf', data: new Uint8Array(readFileSync(FONT)) };
const trackOf = (cues) => ({ script: script(cues), language: 'pt-BR', label: 'Canções', isDefault: true });

async function added(source, cues, fonts = []) {
  const splice = await addSubtitles(source, [trackOf(cues)], fonts);
  const path = join(mkdtempSync(join(folder, 'out-')), 'out.mkv');
  writeFileSync(path, await bytesOfSplice(splice, source));
  return path;
}

const handMade = (...children) => sourceOf(element(ID.EBML, []), element(ID.Segment, children));
const srtTracks = (...more) =>
  element(ID.Tracks, [
    element(ID.TrackEntry, [
      element(ID.TrackNumber, 1),
      element(ID.TrackType, 17),
      element(ID.CodecID, 'S_TEXT/UTF8'),
      ...more,
    ]),
  ]);
const clusterOf = (frame) =>
  element(ID.Cluster, [
    element(ID.Timestamp, 5000),
    element(ID.BlockGroup, [element(ID.Block, concat([[0x81, 0, 0, 0], frame])), element(ID.BlockDuration, 1500)]),
  ]);
const ZLIB = element(ID.ContentEncodings, [element(ID.ContentEncoding, [element(ID.ContentCompression, [])])]);

describe('reading embedded subtitles', () => {
  it('reads an ASS track and its font from an MKV', async () => {
    const { tracks, fonts, warnings } = await readMatroskaSubtitles(sourceAt(file('first.mkv')));
    assertCues(plainCues(tracks[0].script), await cuesOf(file('first.mkv')), 0.001);
    assert.deepEqual([tracks[0].language, fonts, warnings], ['jpn', [font], []]);
  });

  it('reads WebVTT from WebM, SRT from an MKV and timed text from an MP4', async () => {
    await ffmpeg(folder, ['-i', file('second.ass')], '-c:s srt srt.mkv');
    for (const path of [file('second.webm'), join(folder, 'srt.mkv'), file('second.mp4')]) {
      const { tracks } = await (path.endsWith('mp4') ? readMp4Subtitles : readMatroskaSubtitles)(sourceAt(path));
      assertCues(plainCues(tracks[0].script), DIALOGUE, 0.011);
    }
  });

  it('unpacks a compressed track, but not without limit', async () => {
    const read = (text) => readMatroskaSubtitles(handMade(srtTracks(ZLIB), clusterOf(deflateSync(text))));
    assertCues(plainCues((await read('Packed')).tracks[0].script), [{ start: 5, end: 6.5, text: 'Packed' }], 0);
    assert.match((await read(Buffer.alloc(65 << 20))).warnings[0], /more than 64 MiB/);
  });

  it('finds a track list that an editor has moved to the end', async () => {
    const seekHead = (position) =>
      element(ID.SeekHead, [
        element(ID.Seek, [element(ID.SeekID, ID.Tracks), element(ID.SeekPosition, uint(position, 4))]),
      ]);
    const cluster = clusterOf(Buffer.from('Found'));
    const source = handMade(seekHead(seekHead(0).length + cluster.length), cluster, srtTracks());
    assert.equal(plainCues((await readMatroskaSubtitles(source)).tracks[0].script)[0].text, 'Found');
  });
});

describe('adding subtitles to Matroska', () => {
  it('keeps the streams, chapters and subtitles that were there', async () => {
    const path = await added(sourceAt(file('second.mkv')), lyricsAt(3), [font]);
    await assertUntouched(file('second.mkv'), path);
    assert.deepEqual(await cuesOf(path, 0), await cuesOf(file('second.mkv')));
    assertCues(await cuesOf(path, 1), lyricsAt(3), 0);
    const { chapters, streamsOf } = await probe(path);
    assert.equal(chapters[0].tags.title, 'Part A');
    assert.deepEqual(streamsOf('subtitle')[1].tags, { language: 'por', title: 'Canções' });
  });

  it('leaves no stale checksum in a cluster', async () => {
    const path = await added(sourceAt(file('second.mkv')), lyricsAt(3));
    const bytes = readFileSync(path);
    const holds = [];
    for await (const { span, children } of (await MatroskaFile.open(sourceAt(path))).clusters()) {
      const sum = children.find(({ id }) => id === ID.CRC32);
      if (sum) holds.push(bytes.readUInt32LE(sum.dataStart) === crc32(bytes.subarray(sum.end, span.end)));
    }
    assert.deepEqual(new Set(holds), new Set([true]));
  });

  it('writes each line just ahead of the picture that it belongs to', async () => {
    const { packets } = await probe(await added(sourceAt(file('first.mkv')), lyricsAt(3.3)));
    const ours = packets.filter(({ stream_index }) => stream_index === 3);
    assert.equal(ours.length, 6);
    for (const packet of ours) {
      const before = packets.slice(0, packets.indexOf(packet)).findLast(({ codec_type }) => codec_type === 'audio');
      assertNear(packet.pts_time - before.pts_time, 0.4, 0.4, 'the lead');
    }
  });

  it('indexes every key frame and every line at its exact place', async () => {
    const path = await added(sourceAt(file('second.mkv')), lyricsAt(3));
    const matroska = await MatroskaFile.open(sourceAt(path));
    const origin = matroska.spans.get(ID.SeekHead).start;
    const expected = [];
    for await (const { span, children } of matroska.clusters()) {
      for (const { start, block } of children.filter(({ block }) => block?.key && block.track !== 2)) {
        expected.push([block.time, block.track, span.start - origin, start - span.dataStart].join());
      }
    }
    const points = (await (await MatroskaFile.open(sourceAt(path))).children(matroska.spans.get(ID.Cues))).map(
      (point) => {
        const place = childrenOf(dataOf(childrenOf(point.data), ID.CueTrackPositions));
        const fields = [ID.CueTrack, ID.CueClusterPosition, ID.CueRelativePosition].map((id) => uintOf(place, id));
        return [uintOf(childrenOf(point.data), ID.CueTime), ...fields].join();
      },
    );
    assert.equal(points.length, DURATION / 2 + DIALOGUE.length + 6);
    assert.deepEqual(points.sort(), expected.sort());
    const { packets } = await probe(path, '-select_streams', 'v', '-read_intervals', '31%+#1');
    assertNear(+packets[0].pts_time, 30, 0.05, 'the key frame that a seek finds');
  });

  it('attaches a font once, and renames another font of the same name', async () => {
    const other = { ...font, data: font.data.with(100, font.data[100] ^ 1) };
    const { streamsOf } = await probe(await added(sourceAt(file('first.mkv')), DIALOGUE, [font, other]));
    assert.deepEqual(
      streamsOf('attachment').map(({ tags }) => tags.filename),
      ['DejaVuSerif.ttf', '2-DejaVuSerif.ttf'],
    );
  });

  it('gives a recording with no length and no index both, and keeps a line far past its end', async () => {
    await ffmpeg(folder, ['-i', file('first.mkv')], '-map 0:v -map 0:a -c copy -live 1 live.mkv');
    const cues = [...DIALOGUE, { start: 200, end: 201, text: 'Much later' }];
    const path = await added(sourceAt(join(folder, 'live.mkv')), cues);
    await assertUntouched(join(folder, 'live.mkv'), path);
    assertCues(await cuesOf(path), cues, 0);
    assertNear(+(await probe(path)).format.duration, DURATION, 0.2, 'the duration');
  });

  it('keeps every whole packet of a download that was cut short', async () => {
    const cut = join(folder, 'cut.mkv');
    writeFileSync(cut, readFileSync(file('second.mkv')).subarray(0, 300_000));
    await assertUntouched(cut, await added(sourceAt(cut), DIALOGUE));
  });
});

describe('damaged containers', () => {
  const writer = (source) => addSubtitles(source, [trackOf(DIALOGUE)], []);
  for (const [name, input, parse] of [
    ['the Matroska reader', 'second.mkv', readMatroskaSubtitles],
    ['the Matroska writer', 'second.mkv', writer],
    ['the MP4 reader', 'second.mp4', readMp4Subtitles],
  ]) {
    it(`get a result or a DoukiError from ${name}`, async () => {
      const whole = readFileSync(file(input));
      const isMp4 = input.endsWith('mp4');
      const bytes = isMp4 ? whole : whole.subarray(0, 6000);
      // Where the structure is: the subtitle track's tables, or the head and the first cluster.
      const place = fc.integer({ min: isMp4 ? whole.lastIndexOf('trak') : 0, max: bytes.length - 1 });
      const edits = fc.array(fc.tuple(place, fc.oneof(fc.constantFrom(0, 255), fc.nat(255))), { maxLength: 30 });
      const survives = async (changes) => {
        const damaged = Buffer.from(bytes);
        for (const [at, value] of changes) damaged[at] = value;
        await parse(sourceOf(damaged)).catch((error) => assert.ok(error instanceof DoukiError, error.stack));
      };
      await fc.assert(fc.asyncProperty(edits, survives), { seed: 5, numRuns: 100 });
    });
  }
});
