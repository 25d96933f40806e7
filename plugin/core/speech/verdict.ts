import type { Counts } from './observations.ts';
import type { Finding } from './search.ts';
import type { Verdict } from './types.ts';

/** Fewer lines fit somewhere in any dialogue. */
export const MIN_LINES = 6;
/** With fewer lines than this, the right file may also lack the evidence, so it is not called the wrong one. */
const AMPLE_LINES = 20;
/** The same, where more is yet to be heard. */
const AMPLE_PARTIAL = 25;
/** Seconds of speech under which there is nothing to go by. */
const MIN_SPEECH = 3;
/** Seconds of speech in a line, for telling how many lines the media could account for. */
const SPEECH_PER_LINE = 2.5;
/** The evidence that a file needs, and what other episodes' files stayed under by speech on the tuning series. */
const MIN_EVIDENCE = 10;
const CHANCE = 3;
/**
 * A shared opening or recap is real evidence, so it must also be spread over the file: this share of the lines must begin
 * a run that adds to it. It is higher for a track, which has the songs too: other episodes reached 0.33 and 0.56.
 */
const MIN_SHARE = { speech: 0.4, track: 0.68 };
/** Lines in a run. Longer runs are steadier, and credit more lines to a short song. */
const RUN = 6;
/** What a run must add. Lines that were not heard add nothing, give or take rounding. */
const MIN_GAIN = 0.5;

const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);

/** The number of lines that begin a run which adds to the evidence. */
const fittingLines = (gains: readonly number[]) =>
  gains.filter((_, line) => sum(gains.slice(line, line + RUN)) > MIN_GAIN).length;

export function judge(
  { evidence, gains }: Finding,
  { speech }: Counts,
  by: keyof typeof MIN_SHARE,
  partial: boolean,
): Verdict {
  const comparable = Math.min(gains.length, speech / SPEECH_PER_LINE);
  if (evidence >= MIN_EVIDENCE && fittingLines(gains) >= MIN_SHARE[by] * comparable) return 'fits';
  if (partial) return comparable >= AMPLE_PARTIAL && evidence < CHANCE ? 'does-not-fit' : 'unsure';
  if (speech < MIN_SPEECH) return 'no-speech';
  return comparable < AMPLE_LINES ? 'too-few-lines' : 'does-not-fit';
}
