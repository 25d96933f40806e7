// One song may come in several parts: its styles take turns, and an instrumental break or a scene may lie between them.
import { lengthOf, overlapOf, type TimeRange } from '../../time/ranges.ts';
import type { AssEvent } from '../ass/model.ts';
import { styleKey } from '../ass/styles.ts';
import { kindInStyles, type SongKind } from './clues.ts';
import { MAX_STYLE_GAP, type Part } from './parts.ts';
import { hasShape, MAX_BREAK, MAX_LENGTH, SHAPES, type Stretch, stretchesOf } from './stretches.ts';

/** Seconds between two parts that are known to be of one song: a guitar solo, or a scene over the ending. */
const MAX_INTERLUDE = 90;

/** A chapter whose title says that it is a song. */
export interface SongChapter extends TimeRange {
  kind: SongKind;
}

export interface JoinedParts extends TimeRange {
  parts: Part[];
  styles: Set<string>;
}

export const stylesOf = (events: readonly AssEvent[]): Set<string> =>
  new Set(events.map(({ style }) => styleKey(style)));

/** The chapter that holds most of a range. */
export const chapterOf = (range: TimeRange, chapters: readonly SongChapter[]): SongChapter | undefined =>
  chapters.find((chapter) => lengthOf(overlapOf(chapter, range)) > lengthOf(range) / 2);

function continues(song: JoinedParts, part: Part, chapters: readonly SongChapter[], dialogue: readonly Stretch[]) {
  const gap = part.start - song.end;
  if (gap < 0) return true;
  if (part.end - song.start > MAX_LENGTH) return false;
  const styles = stylesOf(part.events);
  const [kind, nextKind] = [song.styles, styles].map(kindInStyles);
  const [chapter, nextChapter] = [song, part].map((range) => chapterOf(range, chapters));
  if (chapter && nextChapter) return chapter === nextChapter;
  if (kind && nextKind && kind !== nextKind) return false;
  if (gap <= MAX_STYLE_GAP) return true;
  if (gap > MAX_INTERLUDE) return false;
  // An episode has one opening and one ending, but may have two insert songs in a row.
  if (kind && kind === nextKind && (kind !== 'insert' || gap <= MAX_BREAK)) return true;
  const isQuiet = dialogue.every(({ start }) => start <= song.end || start >= part.start);
  return isQuiet && (gap <= MAX_BREAK || [...styles].some((style) => song.styles.has(style)));
}

/** Whether one of the parts is a song alone, or those that are marked as sung are one together. */
function isSong({ parts }: JoinedParts): boolean {
  const marked = parts.flatMap(({ evidence, events }) => (evidence === 'marked' ? events : []));
  return (
    parts.some((part) => hasShape(part, SHAPES[part.evidence])) ||
    stretchesOf(marked, MAX_INTERLUDE).some((stretch) => hasShape(stretch, SHAPES.marked))
  );
}

/** The songs that the parts make, in order. `dialogue` is the lines of the main style. */
export function joinParts(
  parts: readonly Part[],
  chapters: readonly SongChapter[],
  dialogue: readonly AssEvent[],
): JoinedParts[] {
  const spoken = stretchesOf(dialogue, 0);
  const songs: JoinedParts[] = [];
  for (const part of parts.filter((each) => lengthOf(each) <= MAX_LENGTH).sort((a, b) => a.start - b.start)) {
    let song = songs.at(-1);
    if (!song || !continues(song, part, chapters, spoken)) {
      songs.push((song = { start: part.start, end: part.end, parts: [], styles: new Set() }));
    }
    song.end = Math.max(song.end, part.end);
    song.parts.push(part);
    for (const style of stylesOf(part.events)) song.styles.add(style);
  }
  return songs.filter(isSong);
}
