// mediabunny passes over subtitle tracks, so this reads the one kind that MP4 files commonly have: 3GPP timed text.
import { toDoukiError } from '../../../core/errors.ts';
import { scriptFromCues } from '../../../core/subtitles/script-from-cues.ts';
import type { Embedded } from './embedded.ts';

/** Tables and texts past these limits are not subtitles. */
const MAX_TABLE_SIZE = 16 << 20;
const MAX_SAMPLE_SIZE = 0xffff + 2;

/** Where a box's content lies in the file. */
interface Box {
  type: string;
  start: number;
  end: number;
}

const ascii = (view: DataView, offset: number) => String.fromCharCode(...new Uint8Array(view.buffer, offset, 4));

class Mp4File {
  constructor(private readonly blob: Blob) {}

  async view(start: number, end: number): Promise<DataView> {
    return new DataView(await this.blob.slice(start, Math.min(end, start + MAX_TABLE_SIZE)).arrayBuffer());
  }

  async *children(parent: Box, wanted: string): AsyncGenerator<Box> {
    for (let position = parent.start; position + 8 <= parent.end;) {
      const head = await this.view(position, position + 16);
      const isLong = head.getUint32(0) === 1;
      const size = isLong ? Number(head.getBigUint64(8)) : head.getUint32(0) || parent.end - position;
      if (size < 8) return;
      const box = { type: ascii(head, 4), start: position + (isLong ? 16 : 8), end: position + size };
      if (box.type === wanted) yield { ...box, end: Math.min(box.end, parent.end) };
      position = box.end;
    }
  }

  async find(parent: Box, [type, ...rest]: string[]): Promise<Box | undefined> {
    for await (const box of this.children(parent, type)) return rest.length ? this.find(box, rest) : box;
    return undefined;
  }

  /** The content of the box at a path such as `mdia/hdlr`; empty if there is none. */
  async content(parent: Box, path: string): Promise<DataView> {
    const box = await this.find(parent, path.split('/'));
    return this.view(box?.start ?? 0, box?.end ?? 0);
  }
}

export async function isMp4(blob: Blob): Promise<boolean> {
  return (await blob.slice(4, 8).text()) === 'ftyp';
}

/** The timed-text tracks of an MP4 or QuickTime file. */
export async function readMp4Subtitles(blob: Blob): Promise<Embedded> {
  const file = new Mp4File(blob);
  const found: Embedded = { tracks: [], fonts: [], warnings: [] };
  const movie = await file.find({ type: 'file', start: 0, end: blob.size }, ['moov']);
  if (!movie) return found;

  for await (const track of file.children(movie, 'trak')) {
    try {
      // A `text` handler holds chapter titles.
      const handler = ascii(await file.content(track, 'mdia/hdlr'), 8);
      if (!['sbtl', 'subt', 'subp'].includes(handler)) continue;
      const codec = ascii(await file.content(track, 'mdia/minf/stbl/stsd'), 12);
      if (codec !== 'tx3g') throw new Error(`its format is ${codec}`);

      const media = await file.content(track, 'mdia/mdhd');
      const timescale = timescaleOf(media);
      const shift = await editShift(file, movie, track, timescale);
      const cues = [];
      for await (const { time, duration, start, end } of samplesOf(file, track)) {
        const text = sampleText(await file.view(start, Math.min(end, start + MAX_SAMPLE_SIZE)));
        if (text) cues.push({ start: shift + time / timescale, end: shift + (time + duration) / timescale, text });
      }
      if (!cues.length) throw new Error('it is empty or stored in fragments');
      found.tracks.push({ language: languageOf(media), isDefault: false, script: scriptFromCues(cues) });
    } catch (error) {
      const reason = error instanceof RangeError ? 'it is damaged' : toDoukiError(error).message;
      found.warnings.push(`A subtitle track was not read: ${reason}.`);
    }
  }
  return found;
}

/** In `mvhd` and `mdhd` alike, version 1 has 64-bit dates before the timescale. */
const timescaleOf = (header: DataView) => header.getUint32(header.getUint8(0) ? 20 : 12) || 1;

/** Three letters of five bits each. */
function languageOf(media: DataView): string {
  const packed = media.getUint16(media.getUint8(0) ? 32 : 20);
  const code = String.fromCharCode(...[10, 5, 0].map((shift) => 0x60 + ((packed >> shift) & 31)));
  return /^[a-z]{3}$/.test(code) ? code : 'und';
}

/** Seconds by which the edit list moves the track: empty edits delay it, and the first real one skips its start. */
async function editShift(file: Mp4File, movie: Box, track: Box, timescale: number): Promise<number> {
  const edits = await file.content(track, 'edts/elst');
  if (!edits.byteLength) return 0;
  const movieTimescale = timescaleOf(await file.content(movie, 'mvhd'));
  const width = edits.getUint8(0) ? 8 : 4;
  const integer = (offset: number) => (width === 8 ? Number(edits.getBigInt64(offset)) : edits.getInt32(offset));
  let delay = 0;
  for (let offset = 8; offset < edits.byteLength; offset += 2 * width + 4) {
    const mediaTime = integer(offset + width);
    if (mediaTime >= 0) return delay - mediaTime / timescale;
    delay += integer(offset) / movieTimescale;
  }
  return delay;
}

/** Joins the sample tables: `stco` places chunks, `stsc` fills them, `stsz` gives sizes and `stts` durations. */
async function* samplesOf(file: Mp4File, track: Box) {
  const table = (type: string) => file.content(track, `mdia/minf/stbl/${type}`);
  const [times, fills, sizes] = [await table('stts'), await table('stsc'), await table('stsz')];
  const [shortOffsets, longOffsets] = [await table('stco'), await table('co64')];
  const chunkCount = (longOffsets.byteLength ? longOffsets : shortOffsets).getUint32(4);
  const sampleCount = Math.min(sizes.getUint32(8), MAX_TABLE_SIZE / 4);

  let [sample, time, fill, run, doneInRun] = [0, 0, 0, 0, 0];
  for (let chunk = 0; chunk < chunkCount; chunk++) {
    if (fill + 1 < fills.getUint32(4) && fills.getUint32(8 + 12 * (fill + 1)) <= chunk + 1) fill++;
    let start = longOffsets.byteLength
      ? Number(longOffsets.getBigUint64(8 + 8 * chunk))
      : shortOffsets.getUint32(8 + 4 * chunk);
    for (let left = fills.getUint32(12 + 12 * fill); left > 0 && sample < sampleCount; left--, sample++) {
      for (; doneInRun >= times.getUint32(8 + 8 * run); run++) doneInRun = 0;
      const duration = times.getUint32(12 + 8 * run);
      const end = start + (sizes.getUint32(4) || sizes.getUint32(12 + 4 * sample));
      yield { time, duration, start, end };
      doneInRun++;
      time += duration;
      start = end;
    }
  }
}

/** A sample is a 16-bit length and the text, in UTF-8 or after a UTF-16 byte-order mark. */
function sampleText(sample: DataView): string {
  const text = new Uint8Array(sample.buffer, 2, sample.getUint16(0));
  return new TextDecoder(text[0] === 0xfe && text[1] === 0xff ? 'utf-16be' : 'utf-8').decode(text).trim();
}
