import { DoukiError } from '../../util/errors.ts';
import type { MatchableSection } from '../types.ts';
import {
  binOf,
  BINS,
  frameOf,
  FRAMES_PER_SECOND,
  HOP,
  peaksOfLandmark,
  SAMPLE_RATE,
  type Speed,
  SPEEDS,
} from './grid.ts';

/** The fingerprinter's parameters that give the codes their meaning. The others only choose which peaks are kept. */
const GRID = { samplingRate: SAMPLE_RATE, nfft: 2 * HOP, step: HOP };
/** The fingerprinter's own limit. Real audio gives one peak in ten frames. */
const MAX_PEAKS_IN_FRAME = 5;
/**
 * Later peaks that each peak is paired with. The heard side has more, since other sounds' peaks come between. Set by
 * judgement.
 */
const SECTION_FAN_OUT = 5;
const HEARD_FAN_OUT = 10;
/** The longest pair, in frames. */
const MAX_GAP = 96;
/** Pairs that share two bins and are looked at. Real sections have tens; it bounds the cost of a monotonous one. */
const MAX_ALIKE = 2048;
/** Votes are counted in buckets of this many frames of offset. Set by judgement. */
const BUCKET_FRAMES = 2;
/**
 * A seed needs this many votes, and a block gives at most so many. More seeds find fainter songs, more slowly. Set by
 * judgement.
 */
const MIN_VOTES = 3;
const MAX_SEEDS = 4;

/** A guess that one of a section's peaks was heard at a certain frame. */
export interface Seed {
  speed: Speed;
  /** Which of the section's peaks. */
  index: number;
  mediaFrame: number;
}

function forEachPair(peaks: ArrayLike<number>, fanOut: number, visit: (first: number, second: number) => void): void {
  for (let first = 0; first < peaks.length; first++) {
    for (let second = first + 1; second <= first + fanOut && second < peaks.length; second++) {
      if (frameOf(peaks[second]) - frameOf(peaks[first]) <= MAX_GAP) visit(first, second);
    }
  }
}

/**
 * A section's landmarks, taken apart into their peaks. The original pairs each peak with only the three before it, so
 * one stray peak changes the hashes around it, and a change of speed changes them all; the peaks themselves stay.
 */
export class LandmarkSection {
  readonly name: string;
  readonly duration: number;
  /** In order of time. */
  readonly peaks: Float64Array;
  /** For each two bins, the latest pair that has them; each pair then leads to the one before. 0 ends the chain. */
  private readonly latestPair = new Uint32Array(BINS * BINS);
  private readonly previousPair: Uint32Array;

  constructor({ name, duration, fingerprint: { parameters, codes } }: MatchableSection) {
    const changed = Object.entries(GRID).find(([key, value]) => (parameters[key] ?? value) !== value)?.[0];
    if (changed) {
      const message = `section "${name}" has landmarks with another "${changed}" than the default, which cannot be matched`;
      throw new DoukiError('unsupported-version', message);
    }
    const peaks = new Set<number>();
    for (let i = 0; i < codes.length; i += 2) {
      if (codes[i] > duration * FRAMES_PER_SECOND) continue;
      for (const peak of peaksOfLandmark(codes[i], codes[i + 1])) peaks.add(peak);
      if (peaks.size > (codes[i] + MAX_GAP) * MAX_PEAKS_IN_FRAME) {
        throw new DoukiError('corrupt', `section "${name}" has more landmarks than any audio gives`);
      }
    }
    if (!peaks.size) throw new DoukiError('unusable-audio', `section "${name}" has no landmarks to recognise it by`);
    this.name = name;
    this.duration = duration;
    this.peaks = Float64Array.from(peaks).sort();
    this.previousPair = new Uint32Array(peaks.size * SECTION_FAN_OUT + 1);
    forEachPair(this.peaks, SECTION_FAN_OUT, (first, second) => {
      const bins = binOf(this.peaks[first]) * BINS + binOf(this.peaks[second]);
      const pair = first * SECTION_FAN_OUT + (second - first);
      this.previousPair[pair] = this.latestPair[bins];
      this.latestPair[bins] = pair;
    });
  }

  /** The likeliest places of this section in a few seconds of heard peaks: each pair that both have votes for one. */
  seedsIn(heard: readonly number[]): Seed[] {
    const offsets = SPEEDS.flatMap((speed) => this.vote(heard, speed));
    return offsets.sort((a, b) => b.votes - a.votes).slice(0, MAX_SEEDS);
  }

  private vote(heard: readonly number[], speed: Speed): (Seed & { votes: number })[] {
    const { peaks, latestPair, previousPair } = this;
    const bins = heard.map((peak) => Math.round(binOf(peak) / speed.pitch));
    const buckets = new Map<number, Seed & { votes: number }>();
    forEachPair(heard, HEARD_FAN_OUT, (first, second) => {
      if (bins[first] >= BINS || bins[second] >= BINS) return;
      const mediaFrame = frameOf(heard[first]);
      const gap = (frameOf(heard[second]) - mediaFrame) * speed.rate;
      let pair = latestPair[bins[first] * BINS + bins[second]];
      for (let seen = 0; pair && seen < MAX_ALIKE; pair = previousPair[pair], seen++) {
        const index = Math.floor((pair - 1) / SECTION_FAN_OUT);
        const frame = frameOf(peaks[index]);
        if (Math.abs(frameOf(peaks[index + pair - index * SECTION_FAN_OUT]) - frame - gap) > 1) continue;
        const key = Math.round((mediaFrame - frame / speed.rate) / BUCKET_FRAMES);
        const bucket = buckets.get(key);
        if (bucket) bucket.votes++;
        else buckets.set(key, { speed, index, mediaFrame, votes: 1 });
      }
    });
    return [...buckets.values()].filter(({ votes }) => votes >= MIN_VOTES);
  }
}
