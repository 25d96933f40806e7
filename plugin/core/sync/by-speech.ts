// Placing a file by the speech, and checking by it that a track is in time.
import type { SpeechActivity } from '../speech/activity.ts';
import { alignToSpeech } from '../speech/align.ts';
import type { Alignment, TimedCue } from '../speech/types.ts';
import { rangeAt, RangeSet, type TimeRange } from '../time/ranges.ts';
import { DISAGREEMENT, isPlaced, movesOf, settledToEnds } from './places.ts';
import type { AudioSource, SyncOptions } from './types.ts';

/** A track is checked against this many stretches of this many seconds. More is surer, and costs their decoding. */
const SAMPLE = { stretches: 4, seconds: 50 };
/** A track is out of time if the speech moves this share of its lines. Fewer may be the aligner's own errors. */
const MAX_STRAY_SHARE = 0.2;

/** What the speech says of a track. `late` is the seconds by which its stray lines are late. */
export type TrackCheck = { verdict: 'in-time' | 'unknown' } | { verdict: 'out-of-time'; late: number };

/** As `alignToSpeech` on the whole of the audio. The media has time for lines for as long as its picture lasts. */
export function alignToMedia(
  cues: readonly TimedCue[],
  activity: SpeechActivity,
  { duration = 0, ...options }: SyncOptions & { duration?: number },
): Omit<Alignment, 'leftOut'> {
  const end = Math.max(duration, activity.heard.at(-1)?.end ?? 0);
  const aligned = alignToSpeech(cues, activity, options);
  return isPlaced(aligned) ? { ...aligned, ...settledToEnds(cues, aligned.matches, end) } : aligned;
}

/** Judges a track by an alignment of its own lines, going only by those that fall in what was heard. */
export function checkOf(
  track: readonly TimedCue[],
  { verdict, matches }: Pick<Alignment, 'verdict' | 'matches'>,
  heard: readonly TimeRange[],
): TrackCheck {
  if (verdict === 'in-time') return { verdict };
  const moves = verdict === 'fits' ? movesOf(track, matches).filter(({ to }) => rangeAt(heard, to)) : [];
  if (moves.length === 0) return { verdict: 'unknown' };
  const stray = moves.map(({ by }) => by).filter((by) => Math.abs(by) > DISAGREEMENT);
  if (stray.length <= MAX_STRAY_SHARE * moves.length) return { verdict: 'in-time' };
  return { verdict: 'out-of-time', late: -stray.sort((a, b) => a - b)[stray.length >> 1] };
}

/** Stretches that each start on a line, spread evenly over the track's lines, so that they are full of speech. */
function sampleOf(track: readonly TimedCue[]): TimeRange[] {
  const starts = track.map(({ start }) => start).sort((a, b) => a - b);
  const stretches = new RangeSet();
  for (let i = 0; i < SAMPLE.stretches; i++) {
    const start = Math.max(0, Math.floor(starts[Math.floor(((i + 0.5) / SAMPLE.stretches) * starts.length)]) - 2);
    stretches.add(start, start + SAMPLE.seconds);
  }
  return stretches.ranges;
}

/** A few minutes of speech can bear a track out. It takes all of it to tell against one, as speech is then needed anyway. */
export async function checkTrack(track: readonly TimedCue[], audio: AudioSource, duration = 0): Promise<TrackCheck> {
  if (duration > 1.5 * SAMPLE.stretches * SAMPLE.seconds) {
    const sample = await audio.speech(audio.order[0], sampleOf(track));
    const { verdict, matches, guess } = alignToSpeech(track, sample, { partial: true });
    // Of all the offsets that a thin guess could fall on, it does not fall on the track's own by chance.
    const check = checkOf(track, guess ? { verdict: 'fits', matches: [guess] } : { verdict, matches }, sample.heard);
    if (check.verdict === 'in-time') return check;
  }
  const activity = await audio.speech(audio.order[0]);
  return checkOf(track, alignToMedia(track, activity, { duration }), activity.heard);
}
