// What there is to show of one file's sync, as plain data that can leave a worker, and the plot's words for it.
import { timingChange } from '../../match/timing-change.ts';
import { FRAME_SECONDS, type SpeechActivity } from '../../speech/activity.ts';
import type { Verdict } from '../../speech/types.ts';
import { formatTime } from '../../time/format-time.ts';
import { RangeSet, type TimeRange } from '../../time/ranges.ts';
import { isPlaced, WHY_LEFT_OUT } from '../places.ts';
import type { SyncFile } from '../sync-file.ts';
import type { LeftOutLine, SyncMethod, SyncPlan } from '../types.ts';
import type { Colour } from './svg.ts';

/** The probability from which a frame is drawn as speech. Alignment uses the probabilities themselves. */
const DRAWN_AS_SPEECH = 0.5;

export interface SyncReport extends Pick<SyncPlan, 'verdict' | 'method' | 'matches' | 'guess'> {
  /** The subtitle file's. */
  name: string;
  /** Seconds of media, where that is known. */
  duration?: number;
  /** Every line of the file, at its own times. */
  lines: TimeRange[];
  /** Those of them that a file which fits has lost. */
  leftOut: LeftOutLine[];
  /** How many more lines it has, whose times cannot be read. */
  unreadable: number;
  /** What the lines were matched to, in media time: the speech, or with the method `track` the reference's cues. */
  heard?: TimeRange[];
}

export function spokenIn(activity: SpeechActivity): TimeRange[] {
  const spoken = new RangeSet();
  for (const { first, probabilities } of activity.save()) {
    probabilities.forEach((probability, i) => {
      if (probability >= DRAWN_AS_SPEECH) spoken.add(first + i, first + i + 1);
    });
  }
  return spoken.ranges.map(({ start, end }) => ({ start: start * FRAME_SECONDS, end: end * FRAME_SECONDS }));
}

export function reportOf(
  { lines, unreadable }: SyncFile,
  { verdict, method, matches, guess, reference, activity }: SyncPlan,
  rest: Pick<SyncReport, 'name' | 'duration' | 'leftOut'>,
): SyncReport {
  const timesOf = ({ start, end }: TimeRange) => ({ start, end });
  const cues = method === 'track' && reference && 'cues' in reference ? reference.cues : undefined;
  const heard = cues?.map(timesOf) ?? (activity && spokenIn(activity));
  return { ...rest, verdict, method, matches, guess, lines: lines.map(timesOf), unreadable, heard };
}

const VERDICTS: Record<Verdict, [words: string, colour: Colour]> = {
  fits: ['Put in time', 'good'],
  'in-time': ['Already in time', 'good'],
  unsure: ['Not sure', 'doubt'],
  'does-not-fit': ['Does not fit', 'bad'],
  'too-few-lines': ['Too few lines to tell', 'bad'],
  'no-speech': ['No speech was heard', 'bad'],
};

const METHODS: Record<SyncMethod, string> = {
  speech: 'by the speech',
  track: 'by other subtitles',
  fingerprints: 'by fingerprints',
  sibling: 'by another file’s timing',
  hand: 'not checked',
};

export const verdictOf = ({ verdict, method }: SyncReport): [words: string, colour: Colour] =>
  method === 'hand' && isPlaced({ verdict }) ? ['Timed by hand', 'doubt'] : VERDICTS[verdict];

export const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;

/** `+7.25 s`, or from ten minutes on, `−10:00:00.00`. */
export function signed(seconds: number, decimals = 2): string {
  const size = Number(Math.abs(seconds).toFixed(decimals));
  const sign = size ? (seconds < 0 ? '−' : '+') : '';
  return sign + (size < 600 ? `${size.toFixed(decimals)} s` : formatTime(size, decimals));
}

export const describeBreak = (seconds: number): string =>
  `${seconds > 0 ? 'break' : 'cut'} ${signed(seconds, Math.abs(seconds) < 600 ? 1 : 0)}`;

export const percent = (confidence: number): string => `${Math.round(100 * confidence)}%`;

/** The figures, each a short phrase. */
export function factsOf({ method, matches, guess, lines, leftOut, unreadable }: SyncReport): string[] {
  const facts = [METHODS[method]];
  if (matches.length || guess) {
    const { offset, speed, breaks } = timingChange(guess && !matches.length ? [guess] : matches);
    const cuts = breaks.filter(({ seconds }) => seconds < 0).length;
    facts.push(`${matches.length ? 'offset' : 'best guess'} ${signed(offset)}`);
    if (speed.toFixed(4) !== '1.0000') facts.push(`speed ${speed.toFixed(4)}`);
    if (breaks.length > cuts) facts.push(count(breaks.length - cuts, 'break'));
    if (cuts) facts.push(count(cuts, 'cut'));
  }
  const all = count(lines.length, 'line');
  facts.push(matches.length ? `${lines.length - leftOut.length} of ${all} placed` : `${all}, none moved`);
  return unreadable ? [...facts, `${unreadable} more unreadable`] : facts;
}

/** `3 before the video starts`, for each reason that there is. */
export const reasonsOf = (leftOut: readonly LeftOutLine[]): string[] =>
  Object.entries(WHY_LEFT_OUT).flatMap(([reason, why]) => {
    const { length } = leftOut.filter((line) => line.reason === reason);
    return length ? `${length} ${why}` : [];
  });

/** All that the picture says, for someone who cannot see it. */
export function describeReport(report: SyncReport): string {
  const { name, method, matches, leftOut } = report;
  const breaks = matches.length ? timingChange(matches).breaks : [];
  const least = Math.min(...matches.map(({ confidence }) => confidence));
  return [
    `${name}: ${[verdictOf(report)[0], ...factsOf(report)].join(', ')}.`,
    ...breaks.map(({ time, seconds }) => `At ${formatTime(time, 0)}, a ${describeBreak(seconds)}.`),
    ...(leftOut.length ? [`Left out: ${reasonsOf(leftOut).join(', ')}.`] : []),
    ...(matches.length && method !== 'hand' ? [`Confidence is ${percent(least)} at its lowest.`] : []),
  ].join(' ');
}
