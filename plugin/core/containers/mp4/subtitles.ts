// mediabunny passes over subtitle tracks, so this reads the one kind that MP4 files commonly have: 3GPP timed text.
import { readText, readUint, viewOf } from '../../util/bytes.ts';
import { toDoukiError } from '../../util/errors.ts';
import type { ByteSource, TextBlock, TrackFlag, TrackTraits } from '../types.ts';
import { findBox, findBoxes, MAX_BOX_HEADER_SIZE, readBoxHeader } from './boxes.ts';
import { chapterTrackIds, handlerOf, readEditList, sampleEntryOf, timescaleOf, trackIdOf } from './track.ts';

/** A bound on memory. The tables take some 20 bytes a sample, so this is over a day of video with its audio. */
const MAX_MOVIE_SIZE = 256 << 20;
/** A bound on work, far above any real track's cues: a sample count costs four bytes to claim. */
const MAX_SAMPLES = 1 << 22;
/** The text's 16-bit length, and the most that it can count. Style boxes may follow, and are not read. */
const MAX_SAMPLE_SIZE = 2 + 0xffff;

export interface TimedTextTrack extends TrackTraits {
  blocks: TextBlock[];
}

/** The roles of DASH, which a `kind` box names. */
const ROLES: [role: string, flag: TrackFlag][] = [
  ['forced-subtitle', 'forced'],
  ['commentary', 'commentary'],
  ['caption', 'hearing-impaired'],
  ['description', 'visual-impaired'],
];
/** In the first byte of timed text's display flags. */
const ALL_SAMPLES_FORCED = 0x80;

const textOf = (bytes: Uint8Array) => new TextDecoder().decode(bytes).split('\0');

/** An ISO 639-2 code, packed as three letters of five bits each. */
function languageOf(trak: Uint8Array): string {
  const mdhd = findBox(trak, 'mdia/mdhd');
  const packed = readUint(mdhd, mdhd[0] ? 32 : 20, 2);
  const code = String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((packed >> shift) & 31)));
  return /^[a-z]{3}$/.test(code) ? code : 'und';
}

function traitsOf(trak: Uint8Array): TrackTraits {
  const kinds = findBoxes(trak, 'udta/kind').map((kind) => textOf(kind.subarray(4))[1]);
  const entry = sampleEntryOf(trak);
  if (readText(entry, 4, 4) === 'tx3g' && entry[16] & ALL_SAMPLES_FORCED) kinds.push('forced-subtitle');
  return {
    language: textOf(findBox(trak, 'mdia/elng').subarray(4))[0] || languageOf(trak),
    label: textOf(findBox(trak, 'udta/name'))[0] || undefined,
    isDefault: (findBox(trak, 'tkhd')[3] & 1) === 1,
    flags: ROLES.filter(([role]) => kinds.includes(role)).map(([, flag]) => flag),
  };
}

export async function isMp4(source: ByteSource): Promise<boolean> {
  return readBoxHeader(await source.read(0, MAX_BOX_HEADER_SIZE))?.type === 'ftyp';
}

/** The timed-text tracks of an MP4 or QuickTime file. Each other subtitle track gets a warning. */
export async function readTimedText(source: ByteSource): Promise<{ tracks: TimedTextTrack[]; warnings: string[] }> {
  const tracks: TimedTextTrack[] = [];
  const warnings: string[] = [];
  const moov = await readMovie(source);
  if (!moov) return { tracks, warnings: ['No subtitles were read: the moov box is too large.'] };

  const chapterIds = chapterTrackIds(moov);
  for (const trak of findBoxes(moov, 'trak')) {
    // A `text` handler holds chapter titles.
    if (!['sbtl', 'subt', 'subp'].includes(handlerOf(trak)) || chapterIds.includes(trackIdOf(trak))) continue;
    try {
      tracks.push({ ...traitsOf(trak), blocks: await readBlocks(source, moov, trak) });
    } catch (error) {
      warnings.push(`A subtitle track was not read: ${reasonOf(error)}.`);
    }
  }
  return { tracks, warnings };
}

/** The content of the `moov` box: empty if there is none, and undefined if it is too large. */
export async function readMovie(source: ByteSource): Promise<Uint8Array | undefined> {
  for (let at = 0; at < source.size;) {
    const box = readBoxHeader(await source.read(at, at + MAX_BOX_HEADER_SIZE));
    if (!box || box.size < box.length) break;
    const end = Math.min(at + box.size, source.size);
    if (box.type === 'moov') return end - at > MAX_MOVIE_SIZE ? undefined : source.read(at + box.length, end);
    at += box.size;
  }
  return new Uint8Array();
}

export const reasonOf = (error: unknown): string =>
  error instanceof RangeError ? 'it is damaged' : toDoukiError(error).message;

/** The samples of a track of 3GPP timed text, or of QuickTime text, which starts alike. */
export async function readBlocks(source: ByteSource, moov: Uint8Array, trak: Uint8Array): Promise<TextBlock[]> {
  const codec = readText(sampleEntryOf(trak), 4, 4);
  const timescale = timescaleOf(trak);
  if (!codec || !timescale) throw new Error('it is damaged');
  if (codec !== 'tx3g' && codec !== 'text') throw new Error(`its format is ${codec}`);

  const { shift } = readEditList(moov, trak);
  const blocks: TextBlock[] = [];
  for (const { time, duration, start, end } of samplesOf(trak)) {
    const data = sampleText(await source.read(start, Math.min(end, start + MAX_SAMPLE_SIZE)));
    if (data) blocks.push({ start: shift + time / timescale, end: shift + (time + duration) / timescale, data });
  }
  if (!blocks.length) throw new Error('it is empty or stored in fragments');
  return blocks;
}

/** Joins the sample tables: `stco` places chunks, `stsc` counts their samples, `stsz` gives sizes and `stts` durations. */
function* samplesOf(trak: Uint8Array) {
  const table = (type: string) => viewOf(findBox(trak, `mdia/minf/stbl/${type}`));
  const [stts, stsc, stsz] = [table('stts'), table('stsc'), table('stsz')];
  const [stco, co64] = [table('stco'), table('co64')];
  const chunkCount = (co64.byteLength ? co64 : stco).getUint32(4);
  const sampleCount = Math.min(stsz.getUint32(8), MAX_SAMPLES);

  let [sample, time, chunkRun, run, doneInRun] = [0, 0, 0, 0, 0];
  for (let chunk = 0; chunk < chunkCount; chunk++) {
    if (chunkRun + 1 < stsc.getUint32(4) && stsc.getUint32(8 + 12 * (chunkRun + 1)) <= chunk + 1) chunkRun++;
    let start = co64.byteLength ? Number(co64.getBigUint64(8 + 8 * chunk)) : stco.getUint32(8 + 4 * chunk);
    for (let left = stsc.getUint32(12 + 12 * chunkRun); left > 0 && sample < sampleCount; left--, sample++) {
      for (; doneInRun >= stts.getUint32(8 + 8 * run); run++) doneInRun = 0;
      const duration = stts.getUint32(12 + 8 * run);
      const end = start + (stsz.getUint32(4) || stsz.getUint32(12 + 4 * sample));
      yield { time, duration, start, end };
      doneInRun++;
      time += duration;
      start = end;
    }
  }
}

/** A sample is a 16-bit length and the text, in UTF-8 or after a UTF-16 byte-order mark. */
function sampleText(sample: Uint8Array): string {
  const length = viewOf(sample).getUint16(0);
  if (2 + length > sample.length) throw new Error('it is damaged');
  const text = sample.subarray(2, 2 + length);
  return new TextDecoder(text[0] === 0xfe && text[1] === 0xff ? 'utf-16be' : 'utf-8').decode(text).trim();
}
