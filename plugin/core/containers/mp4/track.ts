// What a `trak` box says of a track of any kind.
import { readText, readUint } from '../../util/bytes.ts';
import { findBox, findBoxes } from './boxes.ts';

/** In mvhd, tkhd and mdhd, the field after the two dates, whose width depends on the version. */
const afterDates = (box: Uint8Array) => readUint(box, box[0] ? 20 : 12, 4);

export const trackIdOf = (trak: Uint8Array) => afterDates(findBox(trak, 'tkhd'));
/** Ticks in a second; 0 if the track does not say. */
export const timescaleOf = (trak: Uint8Array) => afterDates(findBox(trak, 'mdia/mdhd'));
export const handlerOf = (trak: Uint8Array) => readText(findBox(trak, 'mdia/hdlr'), 8, 4);
/** The first sample entry, with its header. */
export const sampleEntryOf = (trak: Uint8Array) => findBox(trak, 'mdia/minf/stbl/stsd').subarray(8);

/** The tracks that others name as their chapters. */
export const chapterTrackIds = (moov: Uint8Array): number[] =>
  findBoxes(moov, 'trak/tref/chap').flatMap((ids) =>
    Array.from({ length: ids.length >> 2 }, (_, i) => readUint(ids, 4 * i, 4)),
  );

/** `shift` is the seconds that the edit list adds to each timestamp: empty edits delay, the first real one skips. */
export function readEditList(moov: Uint8Array, trak: Uint8Array): { shift: number; hasEmptyEdit: boolean } {
  const elst = findBox(trak, 'edts/elst');
  const width = elst[0] ? 8 : 4;
  let delay = 0;
  let skipped = 0;
  for (let at = 8; at + 2 * width <= elst.length; at += 2 * width + 4) {
    // An empty edit has a media time of -1.
    if (elst[at + width] < 0x80) {
      skipped = readUint(elst, at + width, width);
      break;
    }
    delay += readUint(elst, at, width);
  }
  const seconds = (ticks: number, timescale: number) => (timescale ? ticks / timescale : 0);
  const shift = seconds(delay, afterDates(findBox(moov, 'mvhd'))) - seconds(skipped, timescaleOf(trak));
  return { shift, hasEmptyEdit: delay > 0 };
}
