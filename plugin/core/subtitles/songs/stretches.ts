// Runs of lines, and whether one has the shape of a song. The thresholds here and beside this file are judgements about
// how episodes are subtitled. Looser ones take dialogue or signs for songs; tighter ones miss songs.
import { lengthOf, type TimeRange } from '../../time/ranges.ts';
import type { AssEvent } from '../ass/model.ts';

/** Seconds without a line that end a stretch: longer than most instrumental breaks, shorter than a scene. */
export const MAX_BREAK = 30;
/** Seconds. Longer than a full-length song, so it is dialogue. */
export const MAX_LENGTH = 420;
/** Milliseconds. The layers and letters of one line start within this of each other. */
const LINE_START_SPREAD = 2000;

/**
 * The least that a song has: seconds, different lines, and the share of the time that one is on screen. Signs and title
 * cards are shorter or stay as they are, and credits come and go. The more says that it is sung, the less is needed.
 */
export const SHAPES = {
  unmarked: { seconds: 20, lines: 4, coverage: 0.5 },
  inDialogueStyle: { seconds: 20, lines: 3, coverage: 0.4 },
  marked: { seconds: 15, lines: 2, coverage: 0.3 },
};

export interface Stretch extends TimeRange {
  events: AssEvent[];
  /** Seconds for which something is on screen. */
  coverage: number;
}

export const rangeOf = ({ start, end }: AssEvent): TimeRange => ({ start: start / 1000, end: end / 1000 });

export const wordsOf = ({ text }: AssEvent): string => text.replace(/\{[^{}]*\}|\\[Nnh]/g, ' ').trim();

export function stretchesOf(events: readonly AssEvent[], maxBreak = MAX_BREAK): Stretch[] {
  const stretches: Stretch[] = [];
  for (const event of events.toSorted((a, b) => a.start - b.start)) {
    const { start, end } = rangeOf(event);
    let last = stretches.at(-1);
    if (!last || start - last.end > maxBreak) stretches.push((last = { start, end: start, events: [], coverage: 0 }));
    last.coverage += Math.max(0, end - Math.max(start, last.end));
    last.end = Math.max(last.end, end);
    last.events.push(event);
  }
  return stretches;
}

export const totalCoverage = (stretches: readonly Stretch[]): number =>
  stretches.reduce((sum, { coverage }) => sum + coverage, 0);

export function hasShape(stretch: Stretch, least: typeof SHAPES.marked): boolean {
  const { coverage, events } = stretch;
  const length = lengthOf(stretch);
  const lines = new Set(events.map((event) => Math.floor(event.start / LINE_START_SPREAD))).size;
  const texts = new Set(events.map((event) => event.text.replace(/\{[^{}]*\}/g, ''))).size;
  return (
    length >= least.seconds &&
    length <= MAX_LENGTH &&
    coverage / length >= least.coverage &&
    Math.min(lines, texts) >= least.lines
  );
}
