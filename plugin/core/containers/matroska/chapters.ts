import type { Bytes } from '../../util/bytes.ts';
import type { Chapter } from '../types.ts';
import { element, randomUid } from './ebml-writer.ts';
import { dataOf, type Element, floatOf, mastersOf, textOf, uintOf } from './ebml.ts';
import type { MatroskaFile } from './file.ts';
import { ID } from './schema.ts';

const NANOSECONDS = 1e9;

/**
 * The default edition's chapters in order of time, on the container's clock. One that links to another file is no
 * stretch of this one, and is left out. Where the file states no length, the last may end at Infinity.
 */
export async function readMatroskaChapters(file: MatroskaFile): Promise<Chapter[]> {
  const editions = mastersOf(await file.children(file.spans.get(ID.Chapters)), ID.EditionEntry);
  const edition = editions.find((each) => uintOf(each, ID.EditionFlagDefault, 0)) ?? editions[0] ?? [];
  const ownId = dataOf(file.info, ID.SegmentUUID)?.join();
  const isHere = (atom: Element[]) => (dataOf(atom, ID.ChapterSegmentUUID)?.join() ?? ownId) === ownId;
  const chapters = mastersOf(edition, ID.ChapterAtom)
    .filter((atom) => uintOf(atom, ID.ChapterFlagEnabled, 1) && isHere(atom))
    .map((atom) => ({
      start: uintOf(atom, ID.ChapterTimeStart, 0) / NANOSECONDS,
      end: uintOf(atom, ID.ChapterTimeEnd, 0) / NANOSECONDS,
      title: textOf(mastersOf(atom, ID.ChapterDisplay)[0] ?? [], ID.ChapString),
    }))
    .sort((a, b) => a.start - b.start);
  const duration = floatOf(file.info, ID.Duration, Infinity) * file.tick;
  return chapters.map((chapter, i) =>
    chapter.end > chapter.start ? chapter : { ...chapter, end: chapters[i + 1]?.start ?? duration },
  );
}

export function chaptersElement(chapters: readonly Chapter[]): Bytes {
  const time = (id: number, seconds: number) => element(id, Math.round(Math.max(0, seconds) * NANOSECONDS));
  const atoms = chapters.map(({ start, end, title }) =>
    element(ID.ChapterAtom, [
      element(ID.ChapterUID, randomUid()),
      time(ID.ChapterTimeStart, start),
      ...(end > start && end < Infinity ? [time(ID.ChapterTimeEnd, end)] : []),
      element(ID.ChapterDisplay, [element(ID.ChapString, title), element(ID.ChapLanguage, 'und')]),
    ]),
  );
  return element(ID.Chapters, [element(ID.EditionEntry, atoms)]);
}
