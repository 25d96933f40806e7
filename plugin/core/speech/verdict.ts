import type { Counts } from './observations.ts';
import type { Verdict } from './types.ts';

/** Fewer lines fit somewhere in any dialogue. */
export const MIN_LINES = 6;
/** With fewer lines than this, the right file may also lack the evidence, so it is not called the wrong one. */
const AMPLE_LINES = 20;
/** Seconds of speech under which there is nothing to go by. */
const MIN_SPEECH = 3;
/** Seconds of speech in a line, for telling how many lines the media could account for. */
const SPEECH_PER_LINE = 2.5;
/**
 * The evidence that a file needs: enough to rule out chance, and some for each line, so that a shared opening or recap
 * does not pass for the episode.
 */
export const MIN_EVIDENCE = 8;
const EVIDENCE_PER_LINE = 0.15;

export function judge(evidence: number, lines: number, { speech }: Counts, partial: boolean): Verdict {
  const comparable = Math.min(lines, speech / SPEECH_PER_LINE);
  if (evidence >= MIN_EVIDENCE + EVIDENCE_PER_LINE * comparable) return 'fits';
  if (partial) return comparable >= 2 * AMPLE_LINES && evidence < MIN_EVIDENCE ? 'does-not-fit' : 'unsure';
  if (speech < MIN_SPEECH) return 'no-speech';
  return comparable < AMPLE_LINES ? 'too-few-lines' : 'does-not-fit';
}
