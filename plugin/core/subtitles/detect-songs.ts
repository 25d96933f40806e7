// Dialogue and signs recur all through an episode. A song's lines are marked as sung, or have styles of their own, which
// appear for a minute or two, line after line, and nowhere else. So: find such parts, and join them into songs.
import type { TimeRange } from '../time/ranges.ts';
import type { AssEvent } from './ass/model.ts';
import { parseScript } from './ass/parse.ts';
import { styleKey } from './ass/styles.ts';
import { splitText } from './ass/tags.ts';
import { formatScript } from './ass/write.ts';
import { isPunctuated, isTypeset, kindInChapter, kindInStyles, mostly, type SongKind } from './songs/clues.ts';
import { chapterOf, type JoinedParts, joinParts, type SongChapter, stylesOf } from './songs/join-parts.ts';
import { findParts, MAX_STYLE_GAP, type Part, type StyleUse, styleUses } from './songs/parts.ts';
import { hasShape, MAX_LENGTH, rangeOf, SHAPES, type Stretch, stretchesOf } from './songs/stretches.ts';
import type { Song } from './types.ts';

/** Shares of the episode, which tell an opening or an ending where no name does. A judgement. */
const [OPENING_BEFORE, ENDING_AFTER] = [0.25, 0.85];

export interface DetectOptions {
  /** The media's chapters, in seconds. One titled `Opening`, `ED` or the like names its song, and helps to find it. */
  chapters?: readonly (TimeRange & { title: string })[];
}

function isShown({ comment, start, end, text }: AssEvent): boolean {
  return !comment && end > start && splitText(text).some((piece) => piece.kind !== 'tag' && piece.text.trim());
}

const eventsOf = (song: JoinedParts) => song.parts.flatMap(({ events }) => events);

/** The lyrics of a chapter in which nothing marks them: its lines in styles of their own, or else in the dialogue's. */
function partsIn(chapter: SongChapter, uses: readonly StyleUse[]): Part[] {
  const isInside = (event: AssEvent) => chapterOf(rangeOf(event), [chapter]) !== undefined;
  const linesIn = (some: readonly StyleUse[]) =>
    stretchesOf(
      some.map(({ events }) => events.filter(isInside)).flatMap((events) => (mostly(events, isTypeset) ? [] : events)),
      Infinity,
    );
  const own = linesIn(uses.filter(({ isDialogue, events }) => !isDialogue && mostly(events, isInside)));
  if (own.some((stretch) => hasShape(stretch, SHAPES.marked))) return [{ ...own[0], evidence: 'marked' }];
  return linesIn(uses)
    .filter((stretch) => !isPunctuated(stretch))
    .map((stretch) => ({ ...stretch, evidence: 'inDialogueStyle' }));
}

/**
 * Adds a style with only a few lines, such as a second voice or a translation, to the songs that hold all of them.
 * Credits lie inside a song too, but they are not timed to its lines.
 */
function attachMinorStyle({ name, stretches }: StyleUse, songs: readonly JoinedParts[]): void {
  const containing = stretches.map((stretch) => songs.find((song) => belongsTo(stretch, song)));
  if (containing.includes(undefined)) return;
  for (const [index, song] of containing.entries()) {
    if (!song || song.styles.has(name)) continue;
    const { start, end } = stretches[index];
    Object.assign(song, { start: Math.min(song.start, start), end: Math.max(song.end, end) });
    song.styles.add(name);
    song.parts.push({ ...stretches[index], evidence: 'unmarked' });
  }
}

function belongsTo({ start, end, events }: Stretch, song: JoinedParts): boolean {
  if (start > song.end + MAX_STYLE_GAP || end < song.start - MAX_STYLE_GAP || end - start > MAX_LENGTH) return false;
  const edges = new Set(eventsOf(song).flatMap((event) => [event.start, event.end]));
  return mostly(events, (event) => edges.has(event.start) && edges.has(event.end));
}

function findSongs(events: readonly AssEvent[], options: DetectOptions): (JoinedParts & { kind: SongKind })[] {
  const chapters = (options.chapters ?? []).flatMap(({ start, end, title }) => {
    const kind = kindInChapter(title);
    return kind && end - start <= MAX_LENGTH ? { start, end, kind } : [];
  });
  const shown = events.filter(isShown);
  const uses = styleUses(shown);
  const dialogue = uses.at(0)?.events ?? [];
  const parts = findParts(uses);
  const found = joinParts(parts, chapters, dialogue);
  const empty = chapters.filter(
    (chapter) => !found.some(({ start, end }) => start < chapter.end && end > chapter.start),
  );
  const songs = joinParts([...parts, ...empty.flatMap((chapter) => partsIn(chapter, uses))], chapters, dialogue);
  for (const use of uses) attachMinorStyle(use, songs);

  const lastEnd = shown.reduce((latest, event) => Math.max(latest, event.end / 1000), 0);
  const byPlace = ({ start, end }: JoinedParts) =>
    start < lastEnd * OPENING_BEFORE ? 'opening' : end > lastEnd * ENDING_AFTER ? 'ending' : 'insert';
  return songs.map((song) => ({
    ...song,
    kind: kindInStyles(song.styles) ?? chapterOf(song, chapters)?.kind ?? byPlace(song),
  }));
}

/** Finds the songs in an episode's script, in order of time. */
export function detectSongs(script: string, options: DetectOptions = {}): Song[] {
  const counts = new Map<string, number>();
  return findSongs(parseScript(script).events, options).map(({ kind, start, end, styles }) => {
    const count = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, count);
    return { name: count > 1 ? `${kind}-${count}` : kind, start, end, styles: [...styles].sort() };
  });
}

/** The script without the spoken lines of any style that has lyrics too, as in SRT. The same text if it has none. */
export function withoutDialogueAmongLyrics(text: string, options: DetectOptions = {}): string {
  const script = parseScript(text);
  const songs = findSongs(script.events, options);
  const parts = songs.flatMap((song) => song.parts).filter(({ evidence }) => evidence === 'inDialogueStyle');
  if (parts.length === 0) return text;
  const shared = stylesOf(parts.flatMap(({ events }) => events));
  const lyrics = new Set(songs.flatMap(eventsOf));
  const events = script.events.filter((event) => lyrics.has(event) || !shared.has(styleKey(event.style)));
  return formatScript({ ...script, events });
}
