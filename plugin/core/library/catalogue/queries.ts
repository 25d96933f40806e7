// The keys to ask a catalogue for, each with the chance that the section has it too. Every look-up is a download, and
// only a fifth of all quads survive re-encoding, so the likeliest are asked for first.
import { OPTIONS } from '../../fingerprint/fingerprinter.ts';
import { HERTZ_PER_BIN, STEPS_PER_BIN } from '../../fingerprint/grid.ts';
import { STRONG, STRONG_RADIUS } from '../../fingerprint/peaks.ts';
import { BLOCK, type Blocks } from '../../match/block.ts';
import { PAL } from '../../match/speeds.ts';
import { CELL, forEachQuad, FRAME_BIAS, KEYED, unpackChecks } from './quads.ts';

/** The speeds that are tried, with their change of pitch. The first also finds PAL speed at the original pitch. */
export const SPEEDS = [1, PAL, 1 / PAL];

export interface Query {
  key: number;
  /** The anchor's frame in the media. */
  frame: number;
  speed: number;
  /** In proportion to the chance of a hit, if the speed is right. */
  promise: number;
}

/** The spread of a heard peak about the stored one, in steps and frames. Measured on the first series. */
const ERROR = { steps: 0.25, frames: 0.6 };
/** The spread of the gap between the third neighbour and the fourth, which must not change places. Set likewise. */
const GAP_ERROR = 7;
/** What each other peak near the four costs. Noise has many, and its peaks do not survive. Tuned on the first series. */
const CROWDING = 0.08;
/** How far a heard peak may lie from a check. The frames allow for PAL speed at the original pitch. */
const CHECK_TOLERANCE = { steps: 1.25, frames: 2 };

/** The normal distribution's integral, near enough. */
const below = (deviations: number) => 1 / (1 + Math.exp(-1.7 * deviations));

function chanceOfSameCell(value: number, width: number, error: number): number {
  const place = (value + 0.5) % width;
  return below(place / error) + below((width - place) / error) - 1;
}

/** Visits the heard peaks within `frames` of `frame`. */
function forEachNear(blocks: Blocks, frame: number, frames: number, visit: (bin: number, grade: number) => void): void {
  for (let number = Math.floor((frame - frames) / BLOCK); number * BLOCK - 0.5 <= frame + frames; number++) {
    const block = blocks.get(number);
    if (!block) continue;
    const local = frame - number * BLOCK;
    for (let i = block.firsts[Math.max(0, Math.floor(local - frames))]; block.frames[i] <= local + frames; i++) {
      if (block.frames[i] >= local - frames) visit(block.bins[i], block.grades[i]);
    }
  }
}

function crowdAround(blocks: Blocks, frame: number, bin: number): number {
  let count = 0;
  forEachNear(
    blocks,
    frame,
    STRONG_RADIUS.frames,
    (other) => (count += +(Math.abs(other - bin) <= STRONG_RADIUS.bins)),
  );
  return count;
}

/** The strong peaks of blocks [from, to), as the section would have them at this speed. */
function strongPeaks(blocks: Blocks, from: number, to: number, speed: number) {
  const peaks = { frames: [] as number[], steps: [] as number[] };
  for (let number = from; number < to; number++) {
    const block = blocks.get(number);
    block?.grades.forEach((grade, i) => {
      const bin = block.bins[i] / speed;
      const hertz = bin * HERTZ_PER_BIN;
      if (grade !== STRONG || hertz < OPTIONS.minFrequency.usual || hertz > OPTIONS.maxFrequency.usual) return;
      peaks.frames.push((number * BLOCK + block.frames[i]) * speed);
      peaks.steps.push(bin * STEPS_PER_BIN);
    });
  }
  return peaks;
}

/** The queries whose anchors are in blocks [from, to), at every speed. */
export function queriesOf(blocks: Blocks, from: number, to: number): Query[] {
  const queries: Query[] = [];
  for (const speed of SPEEDS) {
    const peaks = strongPeaks(blocks, from - 1, to + 1, speed);
    const { frames, steps } = peaks;
    forEachQuad(peaks, (key, anchor, nearest, distances) => {
      const frame = frames[anchor] / speed;
      if (frame < from * BLOCK || frame >= to * BLOCK) return;
      let promise = below((Math.sqrt(distances[KEYED]) - Math.sqrt(distances[KEYED - 1])) / GAP_ERROR);
      for (const peak of [anchor, ...nearest.subarray(0, KEYED)]) {
        const crowd = crowdAround(blocks, frames[peak] / speed, (steps[peak] * speed) / STEPS_PER_BIN);
        promise *= Math.exp(-CROWDING * crowd) * chanceOfSameCell(steps[peak], CELL.steps, ERROR.steps);
        if (peak === anchor) continue;
        promise *= chanceOfSameCell(frames[peak] - frames[anchor] + FRAME_BIAS, CELL.frames, ERROR.frames);
      }
      queries.push({ key, frame, speed, promise });
    });
  }
  return queries;
}

/** The grade at which each of a posting's checks was heard, or -1. */
export function checkGrades(blocks: Blocks, { frame, speed }: Query, checks: number): number[] {
  return unpackChecks(checks).map(({ frames, step }) => {
    let best = -1;
    forEachNear(blocks, frame + frames / speed, CHECK_TOLERANCE.frames, (bin, grade) => {
      if (Math.abs((bin * STEPS_PER_BIN) / speed - step) <= CHECK_TOLERANCE.steps) best = Math.max(best, grade);
    });
    return best;
  });
}
