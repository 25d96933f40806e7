import { readUint } from '../../util/bytes.ts';
import { DoukiError } from '../../util/errors.ts';
import type { ByteSource, Chapter } from '../types.ts';
import { findBox, findBoxes } from './boxes.ts';
import { readBlocks, readMovie, reasonOf } from './subtitles.ts';
import { chapterTrackIds, handlerOf, trackIdOf } from './track.ts';

const NERO_TICKS_PER_SECOND = 1e7;

/** The chapters of an MP4 or QuickTime file: its chapter track, or else Nero's list. The last may end at Infinity. */
export async function readMp4Chapters(source: ByteSource): Promise<Chapter[]> {
  const moov = (await readMovie(source)) ?? new Uint8Array();
  const listed = neroChapters(findBox(moov, 'udta/chpl'));
  const ids = chapterTrackIds(moov);
  // A second chapter track may hold a picture for each.
  const trak = findBoxes(moov, 'trak').find((each) => ids.includes(trackIdOf(each)) && handlerOf(each) !== 'vide');
  if (!trak) return listed;
  try {
    return (await readBlocks(source, moov, trak)).map(({ start, end, data }) => ({ start, end, title: data }));
  } catch (error) {
    if (listed.length) return listed;
    throw new DoukiError('invalid-media', reasonOf(error), { cause: error });
  }
}

/** After a count, each is a 64-bit start and a title with its length in a byte. */
function neroChapters(chpl: Uint8Array): Chapter[] {
  const chapters: Chapter[] = [];
  const countAt = chpl[0] ? 8 : 4;
  for (let at = countAt + 1; chapters.length < chpl[countAt] && at + 9 <= chpl.length; at += 9 + chpl[at + 8]) {
    const start = readUint(chpl, at, 8) / NERO_TICKS_PER_SECOND;
    if (chapters.length) chapters[chapters.length - 1].end = start;
    chapters.push({
      start,
      end: Infinity,
      title: new TextDecoder().decode(chpl.subarray(at + 9, at + 9 + chpl[at + 8])),
    });
  }
  return chapters;
}
