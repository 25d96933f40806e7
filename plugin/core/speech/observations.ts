import type { TimeRange } from '../time/ranges.ts';
import { FRAME_SECONDS, type SpeechActivity } from './activity.ts';
import type { Line } from './lines.ts';
import type { Rates } from './timing-model.ts';

/** The probabilities that count as silence and as speech. Between them, the level goes by the log-odds. */
const SILENT = 0.005;
const SPEAKING = 0.73;
/** Log-odds by which the detector must turn before the level follows. It flickers by about this from syllable to syllable. */
const HYSTERESIS = 1.5;
/** Frames by which a reference's line ends early, so that lines that touch are still two. */
const TRACK_GAP = 2;

/** All that the likelihood of a stretch depends on: how often speech started and stopped, and the seconds of each state. */
export interface Counts {
  rises: number;
  falls: number;
  silence: number;
  speech: number;
}

/** Running counts of a stretch of frames. A level between 0 and 1 counts as the mean over all thresholds. */
export class Observations {
  readonly length: number;
  private readonly sums: Record<keyof Counts, Float64Array>;

  /** `levels` says how surely each frame from `first` on is speech, with NaN for those not heard. */
  constructor(
    readonly first: number,
    levels: Float32Array,
  ) {
    this.length = levels.length;
    const [rises, falls, silence, speech] = Array.from({ length: 4 }, () => new Float64Array(levels.length + 1));
    for (let i = 0; i < levels.length; i++) {
      const change = levels[i] - levels[i - 1];
      const seconds = Number.isNaN(change) ? 0 : FRAME_SECONDS;
      rises[i + 1] = rises[i] + (change > 0 ? change : 0);
      falls[i + 1] = falls[i] + (change < 0 ? -change : 0);
      silence[i + 1] = silence[i] + (seconds && seconds * (1 - levels[i - 1]));
      speech[i + 1] = speech[i] + (seconds && seconds * levels[i - 1]);
    }
    this.sums = { rises, falls, silence, speech };
  }

  /** The counts of frames [from, to). */
  count(from = -Infinity, to = Infinity): Counts {
    const start = Math.max(0, Math.min(this.length, from - this.first));
    const end = Math.max(0, Math.min(this.length, to - this.first));
    const { rises, falls, silence, speech } = this.sums;
    return {
      rises: rises[end] - rises[start],
      falls: falls[end] - falls[start],
      silence: silence[end] - silence[start],
      speech: speech[end] - speech[start],
    };
  }

  /** Gives the log-likelihood of the first `frames` frames under constant rates. */
  logLikelihood({ rise, fall }: Rates): (frames: number) => number {
    const { rises, falls, silence, speech } = this.sums;
    const logRise = Math.log(rise);
    const logFall = Math.log(fall);
    return (frames) =>
      logRise * rises[frames] + logFall * falls[frames] - rise * silence[frames] - fall * speech[frames];
  }
}

/** The likeliest rates, given what was counted and what was believed before. */
export const ratesOf = (counts: Counts, prior: Counts): Rates => ({
  rise: (counts.rises + prior.rises) / (counts.silence + prior.silence),
  fall: (counts.falls + prior.falls) / (counts.speech + prior.speech),
});

export const frameAt = (time: number): number => Math.round(time / FRAME_SECONDS);
const logOdds = (probability: number) => Math.log(probability / (1 - probability));

export function observeSpeech(activity: SpeechActivity, { start, end }: TimeRange): Observations {
  const [low, high] = [logOdds(SILENT), logOdds(SPEAKING)];
  let held = low;
  const level = (probability: number) => {
    if (Number.isNaN(probability)) return NaN;
    const heard = Math.max(low - HYSTERESIS, Math.min(high, logOdds(probability)));
    held = Math.max(heard, Math.min(held, heard + HYSTERESIS));
    return Math.max(0, (held - low) / (high - low));
  };
  return new Observations(frameAt(start), activity.read(frameAt(start), frameAt(end)).map(level));
}

/** Takes a track that is in time as speech for as long as each of its lines is up. */
export function observeTrack(lines: readonly Line[], { start, end }: TimeRange): Observations {
  const first = frameAt(start);
  const levels = new Float32Array(frameAt(end) - first);
  lines.forEach((line, i) => {
    const to = Math.min(frameAt(line.end), frameAt(lines[i + 1]?.start ?? Infinity) - TRACK_GAP);
    levels.fill(1, Math.max(0, frameAt(line.start) - first), Math.max(0, to - first));
  });
  return new Observations(first, levels);
}
