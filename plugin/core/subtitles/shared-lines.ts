// A song's section and its episode's section both match where the song plays, and often both hold its lyrics. Such a
// line is shown once, by the song, whose typesetting was made for it.
import { lengthOf, overlapOf, type TimeRange, totalLength } from '../time/ranges.ts';
import { mediaRangeOf } from '../time/time-map.ts';
import { unescapeText } from './ass/escape.ts';
import type { AssEvent, Script } from './ass/model.ts';
import { splitText } from './ass/tags.ts';
import { spokenLines } from './plain-cues.ts';
import type { Placing } from './retime.ts';

/** A script in section time, and where it plays. */
export interface PlacedScript {
  script: Script;
  matches: readonly Placing[];
}

/** Two timings are of one line if they share this much of the shorter. Set by judgement. */
const LEAST_OVERLAP = 0.5;

/** A line in section time, in seconds. */
interface Line extends TimeRange {
  words: string;
}

const overlap = (a: TimeRange, b: TimeRange): number => lengthOf(overlapOf(a, b));

/** Case, spacing and punctuation differ from one subtitler to the next. */
function wordsOf(text: string): string {
  const words = text.normalize('NFKC').toLowerCase();
  return words.replace(/[^\p{L}\p{M}\p{N}]/gu, '') || words.trim();
}

function lineOf({ start, end, text }: AssEvent): Line {
  const runs = splitText(text).map((piece) => (piece.kind === 'tag' ? '' : unescapeText(piece.text, ' ')));
  return { start: start / 1000, end: end / 1000, words: wordsOf(runs.join('')) };
}

/** A line's media times for each match that shows any of it. */
function showings(line: TimeRange, matches: readonly Placing[]): TimeRange[] {
  return matches.flatMap((match) => {
    const range = mediaRangeOf(match, line);
    return overlap(range, match) > 0 ? [range] : [];
  });
}

/** When each wording is on screen. Karaoke that is set letter by letter counts both as letters and as whole lines. */
function wordsShown({ script, matches }: PlacedScript): Map<string, TimeRange[]> {
  const lines = [
    ...script.events.filter(({ comment }) => !comment).map(lineOf),
    ...spokenLines(script).map(({ start, end, text }) => ({
      start: start / 1000,
      end: end / 1000,
      words: wordsOf(text),
    })),
  ];
  const shown = new Map<string, TimeRange[]>();
  for (const line of lines.filter(({ words }) => words)) {
    const ranges = shown.get(line.words) ?? [];
    ranges.push(...showings(line, matches));
    shown.set(line.words, ranges);
  }
  return shown;
}

/** `placed`'s script without the events that `other` shows at the same time, whenever they are shown at all. */
function without(placed: PlacedScript, other: PlacedScript): Script {
  const { script, matches } = placed;
  const shown = wordsShown(other);
  const isShared = (event: AssEvent): boolean => {
    const ours = showings({ start: event.start / 1000, end: event.end / 1000 }, matches);
    const theirs = ours.length && !event.comment ? shown.get(lineOf(event).words) : undefined;
    const coincide = (a: TimeRange, b: TimeRange) => overlap(a, b) > LEAST_OVERLAP * Math.min(lengthOf(a), lengthOf(b));
    return theirs !== undefined && ours.every((range) => theirs.some((each) => coincide(range, each)));
  };
  const events = script.events.filter((event) => !isShared(event));
  return events.length < script.events.length ? { ...script, events } : script;
}

const inMediaTime = (script: Script): PlacedScript => ({
  script,
  matches: [{ start: 0, end: Infinity, sectionStart: 0, rate: 1 }],
});

/** `script` without the lines that `own` shows at the same time. Both are in media time. */
export const withoutLinesOf = (script: Script, own: Script): Script => without(inMediaTime(script), inMediaTime(own));

/** The share of a script's lines, however they are typeset, that `own` shows at the same time. Both are in media time. */
export function shareShown(script: Script, own: Script): number {
  const shown = wordsShown(inMediaTime(own));
  const lines = spokenLines(script);
  const isShown = ({ start, end, text }: (typeof lines)[number]) =>
    shown.get(wordsOf(text))?.some((range) => overlap(range, { start: start / 1000, end: end / 1000 }) > 0);
  return lines.filter(isShown).length / Math.max(1, lines.length);
}

/** The scripts, in the order given, with each line that two of them show left in only one. The rest are untouched. */
export function withoutSharedLines(scripts: readonly PlacedScript[]): Script[] {
  const placed = scripts.map((each) => ({ ...each }));
  const seconds = ({ matches }: PlacedScript) => totalLength(matches);
  const shortestFirst = placed.toSorted((a, b) => seconds(a) - seconds(b));
  for (const [i, song] of shortestFirst.entries()) {
    for (const episode of shortestFirst.slice(i + 1)) {
      if (!song.matches.some((a) => episode.matches.some((b) => overlap(a, b) > 0))) continue;
      episode.script = without(episode, song);
      // What is left in both is set letter by letter in the episode, and as plain lines in the song.
      song.script = without(song, episode);
    }
  }
  return placed.map(({ script }) => script);
}
