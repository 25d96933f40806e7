// Hits lie a little off the places that an alignment predicts. A weighted straight line through those errors
// corrects its offset and rate; thousands of peaks, each rounded to 16 ms, give the offset to a fraction of 1 ms.
import type { Alignment } from './alignment.ts';
import type { PeakHits } from './hits/hit-finder.ts';
import { USUAL_RATES } from './speeds.ts';

/** A hit counts half at this likelihood ratio. Set by judgement. */
const HALF_WEIGHT_RATIO = 3;
/**
 * How far a proposal's rate and pitch may be off. They hold a fit steady until its hits outweigh them. They follow from
 * the spacing of the speeds that are searched.
 */
const RATE_SPREAD = 0.01;
const PITCH_SPREAD = 0.005;
/**
 * The least spread of a hit, in frames and in bins. A little over the error of rounding to a frame and to half a bin.
 */
const FRAME_NOISE = 0.35;
const BIN_NOISE = 0.25;
/**
 * Squared standard errors by which a measured rate must beat a usual one, and another usual rate must beat 1. Set by
 * judgement.
 */
const ODD_RATE_COST = 25;
const USUAL_RATE_COST = 6;
/**
 * Clocks and time-stretchers wander: a drift of under this many frames over the hits is no reason to leave a usual
 * rate. Set by judgement.
 */
const DRIFT_TOLERANCE = 0.02;

/** Least-squares sums, with x the frames from the alignment's anchor and e the error in frames. */
export class Residuals {
  weight = 0;
  private x = 0;
  private xx = 0;
  private e = 0;
  private xe = 0;
  private ee = 0;
  private binBin = 0;
  private binError = 0;

  /** The sums over the hits of a block that starts `origin` frames after the anchor. */
  static ofPeakHits({ count, frames, bins, ratios, frameErrors, binErrors }: PeakHits, origin: number): Residuals {
    const sums = new Residuals();
    for (let i = 0; i < count; i++) {
      const weight = ratios[i] / (ratios[i] + HALF_WEIGHT_RATIO);
      const x = origin + frames[i];
      sums.weight += weight;
      sums.x += weight * x;
      sums.xx += weight * x * x;
      sums.e += weight * frameErrors[i];
      sums.xe += weight * x * frameErrors[i];
      sums.ee += weight * frameErrors[i] ** 2;
      sums.binBin += weight * bins[i] ** 2;
      sums.binError += weight * bins[i] * binErrors[i];
    }
    return sums;
  }

  add(other: Residuals): void {
    this.weight += other.weight;
    this.x += other.x;
    this.xx += other.xx;
    this.e += other.e;
    this.xe += other.xe;
    this.ee += other.ee;
    this.binBin += other.binBin;
    this.binError += other.binError;
  }

  /** Root-mean-square distance of the hits from their centre, in frames. */
  get spread(): number {
    return this.weight ? Math.sqrt(Math.max(0, this.xx / this.weight - (this.x / this.weight) ** 2)) : 0;
  }

  /** The alignment that fits the hits best, anchored at their centre. */
  correct(alignment: Alignment): Alignment {
    const { weight } = this;
    if (weight < 1) return alignment;
    const centre = this.x / weight;
    const error = this.e / weight;
    const pitchInformation = this.binBin / BIN_NOISE ** 2 + PITCH_SPREAD ** -2;
    const pitch = alignment.pitch * (1 + this.binError / BIN_NOISE ** 2 / pitchInformation);

    const variance = Math.max(FRAME_NOISE ** 2, this.ee / weight - error ** 2);
    const fromTime = (this.xx - this.x * centre) / variance;
    const drift = (this.xe - this.x * error) / variance;
    // Where the pitch moved, the audio was resampled, and the pitch measures the rate too.
    const resampled = Math.abs(pitch - alignment.rate) < Math.abs(alignment.rate - 1) / 2;
    const prior = resampled
      ? { rate: pitch, information: pitchInformation / 4 }
      : { rate: alignment.rate, information: RATE_SPREAD ** -2 };
    const information = fromTime + prior.information;
    const measured =
      alignment.rate + ((prior.rate - alignment.rate) * prior.information - drift * alignment.rate) / information;
    const rate = likeliestRate(measured, 1 / information + (DRIFT_TOLERANCE / (this.spread + 1)) ** 2);

    const sectionFrame = alignment.sectionFrame + centre * alignment.rate;
    return {
      reference: alignment.reference,
      rate,
      pitch,
      mediaFrame: alignment.mediaFrame + centre + error,
      sectionFrame,
    };
  }
}

function likeliestRate(measured: number, variance: number): number {
  let best = { rate: measured, cost: ODD_RATE_COST };
  for (const rate of USUAL_RATES) {
    const cost = (rate - measured) ** 2 / variance + (rate === 1 ? 0 : USUAL_RATE_COST);
    if (cost < best.cost) best = { rate, cost };
  }
  return best.rate;
}
