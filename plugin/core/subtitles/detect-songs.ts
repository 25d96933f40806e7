// Dialogue and signs recur all through an episode. A song's lines are marked as sung, or have styles of their own, which
// appear for a minute or two, line after line, and nowhere else. So: find such parts, and join them into songs.
import { lengthOf, overlaps, type TimeRange } from '../time/ranges.ts';
import type { AssEvent, Style } from './ass/model.ts';
import { parseScript } from './ass/parse.ts';
import { styleKey, StyleTable } from './ass/styles.ts';
import { splitText } from './ass/tags.ts';
import { formatScript } from './ass/write.ts';
import { isPunctuated, isTypeset, kindInChapter, kindInStyles, mostly, type SongKind } from './songs/clues.ts';
import { chapterOf, type JoinedParts, joinParts, type SongChapter, stylesOf } from './songs/join-parts.ts';
import { findParts, MAX_STYLE_GAP, MIN_ISOLATION, type Part, type StyleUse, styleUses } from './songs/parts.ts';
import { hasShape, MAX_LENGTH, rangeOf, SHAPES, type Stretch, stretchesOf, totalCoverage } from './songs/stretches.ts';
import type { Song } from './types.ts';

/** Shares of the episode, which tell an opening or an ending where no name does. A judgement. */
const [OPENING_BEFORE, ENDING_AFTER] = [0.25, 0.85];
/** Milliseconds by which a translation's edges may differ from its lyric's, as a lead-in or a fade makes them. */
const LEEWAY = [0, -100, 100, -200, 200, -300, 300];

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

/** Whether a line starts and ends with one of a song's lines, or with a run of its syllables or letters. */
function isTimedTo(song: JoinedParts): (event: AssEvent) => boolean {
  const events = eventsOf(song);
  const edges = new Set(events.flatMap((event) => [event.start, event.end]));
  const keyOf = (start: number, end: number) => `${Math.round(start / 100)} ${Math.round(end / 100)}`;
  // An effect's particles come so thickly that any line would be near one.
  const lines = new Set(events.flatMap(({ start, end, effect }) => (effect === 'fx' ? [] : keyOf(start, end))));
  return ({ start, end }) =>
    (edges.has(start) && edges.has(end)) ||
    LEEWAY.some((a) => LEEWAY.some((b) => lines.has(keyOf(start + a, end + b))));
}

/**
 * Whether a stretch of a style that nothing marks as sung, such as a second voice or a translation, is part of a song.
 * It is if its lines are timed to the song's, or if it runs beside the song from line to line. Credits do neither.
 */
function accompanies(stretch: Stretch, song: JoinedParts, { isDialogue }: StyleUse): boolean {
  const { start, end, events } = stretch;
  if (start > song.end + MAX_STYLE_GAP || end < song.start - MAX_STYLE_GAP || end - start > MAX_LENGTH) return false;
  if (mostly(events, isTimedTo(song))) return true;
  const isInside = start >= song.start - MAX_STYLE_GAP && end <= song.end + MAX_STYLE_GAP;
  const fills = stretch.coverage >= SHAPES.unmarked.coverage * lengthOf(song);
  return !isDialogue && isInside && fills && hasShape(stretch, SHAPES.unmarked);
}

function addPart(song: JoinedParts, part: Part, style: string): void {
  Object.assign(song, { start: Math.min(song.start, part.start), end: Math.max(song.end, part.end) });
  song.styles.add(style);
  song.parts.push(part);
}

/** Adds a style to the songs that it accompanies. Of one that is used for more, it adds the lines that are timed to them. */
function attachStyle(use: StyleUse, songs: readonly JoinedParts[]): void {
  const { name, stretches, events } = use;
  const owners = stretches.map((stretch) => songs.find((song) => accompanies(stretch, song, use)));
  const isOwn = totalCoverage(stretches.filter((_, i) => owners[i])) >= MIN_ISOLATION * totalCoverage(stretches);
  for (const song of songs.filter(({ styles }) => !styles.has(name))) {
    if (isOwn) {
      for (const stretch of stretches.filter((_, i) => owners[i] === song)) {
        addPart(song, { ...stretch, evidence: 'unmarked' }, name);
      }
      continue;
    }
    const during = events.filter((event) => overlaps(rangeOf(event), song));
    if (during.length < SHAPES.inDialogueStyle.lines) continue;
    const [timed] = stretchesOf(during.filter(isTimedTo(song)), Infinity);
    if (timed && timed.events.length > during.length / 2 && hasShape(timed, SHAPES.inDialogueStyle)) {
      addPart(song, { ...timed, evidence: 'inDialogueStyle' }, name);
    }
  }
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
  for (const use of uses) attachStyle(use, songs);

  const lastEnd = shown.reduce((latest, event) => Math.max(latest, event.end / 1000), 0);
  const byPlace = ({ start, end }: JoinedParts) =>
    start < lastEnd * OPENING_BEFORE ? 'opening' : end > lastEnd * ENDING_AFTER ? 'ending' : 'insert';
  return songs.map((song) => ({
    ...song,
    kind: kindInStyles(song.styles) ?? chapterOf(song, chapters)?.kind ?? byPlace(song),
  }));
}

function named(songs: ReturnType<typeof findSongs>): Song[] {
  const counts = new Map<string, number>();
  return songs.map(({ kind, start, end, styles }) => {
    const count = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, count);
    return { name: count > 1 ? `${kind}-${count}` : kind, start, end, styles: [...styles].sort() };
  });
}

/** Finds the songs in an episode's script, in order of time. */
export function detectSongs(script: string, options: DetectOptions = {}): Song[] {
  return named(findSongs(parseScript(script).events, options));
}

export interface ScriptSongs {
  songs: (Song & { /** Whether all its lines were in the dialogue's style. */ isAmongDialogue?: boolean })[];
  /**
   * Where lyrics share a style with speech, as in SRT: the script with that speech in a copy of the style, so that a
   * song's styles choose its lines alone. It looks the same.
   */
  separated?: string;
}

/** Finds the songs in a script, and sets them apart from its dialogue. */
export function separateSongs(text: string, options: DetectOptions = {}): ScriptSongs {
  const script = parseScript(text);
  const found = findSongs(script.events, options);
  const isShared = ({ evidence }: Part) => evidence === 'inDialogueStyle';
  const songs = named(found).map((song, i) => ({ ...song, isAmongDialogue: found[i].parts.every(isShared) }));
  const shared = stylesOf(found.flatMap(({ parts }) => parts.filter(isShared)).flatMap(({ events }) => events));
  const lyrics = new Set(found.flatMap(eventsOf));
  const isSpoken = (event: AssEvent) => !lyrics.has(event) && shared.has(styleKey(event.style));
  if (!script.events.some(isSpoken)) return { songs };

  const table = new StyleTable(script.styles);
  const copies = new Map<string, Style>();
  const events = script.events.map((event) => {
    if (!isSpoken(event)) return event;
    let style = `${styleKey(event.style)} (spoken)`;
    while (table.find(style)) style += '+';
    copies.set(style, { ...table.of(event), Name: style });
    return { ...event, style };
  });
  return { songs, separated: formatScript({ ...script, styles: [...script.styles, ...copies.values()], events }) };
}
