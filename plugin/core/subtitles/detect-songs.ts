// Dialogue and signs recur all through an episode. A song has styles of its own, which appear for a minute or two,
// line after line, and nowhere else. So: split each style's lines into stretches, keep the styles that are on screen
// steadily in just a few of them, and join the stretches that overlap into songs.
import type { TimeRange } from '../match/types.ts';
import type { AssEvent } from './ass/model.ts';
import { parseScript } from './ass/parse.ts';
import { parseTags } from './ass/parse-tags.ts';
import { styleKey } from './ass/styles.ts';
import { splitText } from './ass/tags.ts';
import type { Song } from './types.ts';

// The thresholds are judgements about how episodes are subtitled. Looser ones take dialogue or signs for songs; tighter
// ones miss songs.

/** Seconds without a line that end a stretch: longer than an instrumental break, shorter than a scene. */
const MAX_BREAK = 30;
/** Seconds. Anything shorter is a sign or a title card, and too short to be worth a section. */
const MIN_LENGTH = 20;
/** Seconds. Longer than a full-length song, so it is dialogue. */
const MAX_LENGTH = 420;
/** Lyrics are on screen for at least this share of their stretch; credits and signs come and go. */
const MIN_COVERAGE = 0.5;
/** Lyrics change at least this often in a stretch, where a long sign stays as it is. */
const MIN_LINES = 4;
/** The share of a style's time on screen that must be in song-like stretches. The rest may be stray lines. */
const MIN_ISOLATION = 0.8;
/** An opening, an ending and an insert song or two. A style with more stretches is dialogue. */
const MAX_STRETCHES = 4;
/** Seconds between two styles' stretches, such as a verse's and a chorus's, that still make one song. */
const MAX_STYLE_GAP = 8;
/** Milliseconds. The layers and letters of one line start within this of each other. */
const LINE_START_SPREAD = 2000;
/** Shares of the episode, which tell an opening or an ending where the styles' names do not. */
const [OPENING_BEFORE, ENDING_AFTER] = [0.25, 0.85];

interface Stretch extends TimeRange {
  style: string;
  events: AssEvent[];
  /** Seconds for which something is on screen. */
  coverage: number;
}

/** Finds the songs in an episode's script, in order of time. */
export function detectSongs(script: string): Song[] {
  const events = parseScript(script).events.filter(isShown);
  const byStyle = [...stretchesByStyle(events).values()];
  const lastEnd = events.reduce((latest, event) => Math.max(latest, event.end / 1000), 0);

  const [main] = byStyle.toSorted((a, b) => totalCoverage(b) - totalCoverage(a));
  const songStyles = byStyle.filter((stretches) => isSongStyle(stretches, stretches === main));
  const songs = joinStretches(songStyles.flat().filter(isSongLike));
  for (const stretches of byStyle) attachMinorStyle(stretches, songs);

  const counts = new Map<string, number>();
  return songs.map((song) => {
    const kind = kindOf(song, lastEnd);
    const count = (counts.get(kind) ?? 0) + 1;
    counts.set(kind, count);
    return {
      name: count > 1 ? `${kind}-${count}` : kind,
      start: song.start,
      end: song.end,
      styles: [...song.styles].sort(),
    };
  });
}

function isShown({ comment, start, end, text }: AssEvent): boolean {
  return !comment && end > start && splitText(text).some((piece) => piece.kind !== 'tag' && piece.text.trim());
}

function stretchesByStyle(events: readonly AssEvent[]): Map<string, Stretch[]> {
  const byStyle = new Map<string, Stretch[]>();
  for (const event of events.toSorted((a, b) => a.start - b.start)) {
    const [style, start, end] = [styleKey(event.style), event.start / 1000, event.end / 1000];
    const stretches = byStyle.get(style) ?? [];
    byStyle.set(style, stretches);
    let last = stretches.at(-1);
    if (!last || start - last.end > MAX_BREAK)
      stretches.push((last = { style, start, end: start, events: [], coverage: 0 }));
    last.coverage += Math.max(0, end - Math.max(start, last.end));
    last.end = Math.max(last.end, end);
    last.events.push(event);
  }
  return byStyle;
}

const totalCoverage = (stretches: readonly Stretch[]) => stretches.reduce((sum, { coverage }) => sum + coverage, 0);

function isSongLike({ start, end, coverage, events }: Stretch): boolean {
  const length = end - start;
  const lines = new Set(events.map((event) => Math.floor(event.start / LINE_START_SPREAD))).size;
  const texts = new Set(events.map((event) => event.text.replace(/\{[^{}]*\}/g, ''))).size;
  return (
    length >= MIN_LENGTH &&
    length <= MAX_LENGTH &&
    coverage / length >= MIN_COVERAGE &&
    Math.min(lines, texts) >= MIN_LINES
  );
}

function isSongStyle(stretches: readonly Stretch[], isMain: boolean): boolean {
  const songLike = stretches.filter(isSongLike);
  if (!songLike.length || songLike.length > MAX_STRETCHES) return false;
  if (totalCoverage(songLike) < MIN_ISOLATION * totalCoverage(stretches)) return false;
  if (songLike.some(hasLyricMarkers)) return true;
  // With no other sign, a style has to be an exception to the dialogue: neither the main style nor named as speech.
  return !isMain && !SPOKEN_NAME.test(nameWords(stretches[0].style));
}

const OPENING_NAME = /\b(op|opening|abertura)\b/;
const ENDING_NAME = /\b(ed|end|ending|encerramento)\b/;
const SUNG_NAME = /\b(op|opening|ed|ending|insert|songs?|lyrics?|kara(oke)?|romaji|kanji)\b/;
const SPOKEN_NAME =
  /\b(default|main|dialog(ue)?|italics?|flashback|thoughts?|narrat(or|ion)|preview|recap|signs?|notes?|credits?|staff|title)\b/;

/** `OPRomaji2` becomes `op romaji 2`. */
function nameWords(style: string): string {
  return style.replace(/([a-z])(?=[A-Z\d])|([A-Z])(?=[A-Z][a-z]|\d)|_/g, '$1$2 ').toLowerCase();
}

function hasKaraoke(text: string): boolean {
  return parseTags(splitText(text)).some(({ tags }) =>
    tags.some(({ k, K, kf, ko }) => (k ?? K ?? kf ?? ko) !== undefined),
  );
}

function hasLyricMarkers({ style, events }: Stretch): boolean {
  const marked = events.filter(({ text, effect }) => effect === 'fx' || /[♪♫]/.test(text) || hasKaraoke(text));
  const name = nameWords(style);
  return marked.length > events.length / 2 || (SUNG_NAME.test(name) && !SPOKEN_NAME.test(name));
}

interface SongCandidate extends TimeRange {
  styles: Set<string>;
  /** The milliseconds at which its lines start and end. */
  edges: Set<number>;
}

function joinStretches(stretches: readonly Stretch[]): SongCandidate[] {
  const songs: SongCandidate[] = [];
  for (const { start, end, style, events } of stretches.toSorted((a, b) => a.start - b.start)) {
    let song = songs.at(-1);
    if (!song || start > song.end + MAX_STYLE_GAP)
      songs.push((song = { start, end, styles: new Set(), edges: new Set() }));
    song.end = Math.max(song.end, end);
    song.styles.add(style);
    for (const event of events) song.edges.add(event.start).add(event.end);
  }
  return songs;
}

/**
 * Adds a style with only a few lines, such as a second voice, to the songs that hold all of them. Credits lie inside
 * a song too, but they are not marked as sung and are not timed to its lines.
 */
function attachMinorStyle(stretches: readonly Stretch[], songs: readonly SongCandidate[]): void {
  const containing = stretches.map((stretch) => songs.find((song) => belongsTo(stretch, song)));
  if (containing.includes(undefined)) return;
  for (const [index, song] of containing.entries()) {
    if (!song) continue;
    const { start, end, style } = stretches[index];
    Object.assign(song, { start: Math.min(song.start, start), end: Math.max(song.end, end) });
    song.styles.add(style);
  }
}

function belongsTo(stretch: Stretch, song: SongCandidate): boolean {
  const { start, end, events } = stretch;
  if (start > song.end + MAX_STYLE_GAP || end < song.start - MAX_STYLE_GAP || end - start > MAX_LENGTH) return false;
  const aligned = events.filter((event) => song.edges.has(event.start) && song.edges.has(event.end));
  return hasLyricMarkers(stretch) || aligned.length > events.length / 2;
}

function kindOf({ start, end, styles }: SongCandidate, lastEnd: number): string {
  const names = [...styles].map(nameWords).join(' ');
  const [opening, ending] = [OPENING_NAME.test(names), ENDING_NAME.test(names)];
  if (opening !== ending) return opening ? 'opening' : 'ending';
  if (/\binsert\b/.test(names)) return 'insert';
  return start < lastEnd * OPENING_BEFORE ? 'opening' : end > lastEnd * ENDING_AFTER ? 'ending' : 'insert';
}
