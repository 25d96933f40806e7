// What a catalogue is keyed by: a quad, which is a strong peak and the three nearest to it. Three peaks would survive
// re-encoding more often, but a thousand hours have each triplet some 50 times over, and each quad about twice.
// Released catalogues depend on every number here; docs/format.md specifies them.
import { KEY_LIMIT } from '../../format/catalogue/manifest.ts';

/** Peaks in order of frame. Those of a section are whole numbers; heard ones have fractions. */
export interface Peaks {
  frames: ArrayLike<number>;
  /** Frequencies, in half bins. */
  steps: ArrayLike<number>;
}

/** Neighbours in the key. */
export const KEYED = 3;
/** The next two are stored beside it, as checks. */
const NEIGHBOURS = KEYED + 2;
/** How far a neighbour may lie, in frames and in places of the list. */
const REACH = { frames: 31, places: 64 };
/** One frame is as far as this many steps. It favours neighbours far apart in frequency, which say more. */
const STEPS_A_FRAME = 6;
/** A key holds frequencies and times to these many steps and frames. */
export const CELL = { steps: 2, frames: 4 };
/** Added to a neighbour's distance in frames, to make it positive. */
export const FRAME_BIAS = REACH.frames + 1;

/** MurmurHash3's finaliser. */
export function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return (value ^ (value >>> 16)) >>> 0;
}

const cellOf = (value: number, width: number) => Math.floor((value + 0.5) / width);

/** A sum, so that it does not matter which neighbour is the nearest. */
function keyOf({ frames, steps }: Peaks, anchor: number, nearest: Int32Array): number {
  let sum = mix(1 + cellOf(steps[anchor], CELL.steps));
  for (let i = 0; i < KEYED; i++) {
    const time = cellOf(frames[nearest[i]] - frames[anchor] + FRAME_BIAS, CELL.frames);
    sum += mix(1024 * (1 + time) + cellOf(steps[nearest[i]], CELL.steps));
  }
  return mix(sum >>> 0);
}

/** Puts the peaks nearest to `anchor` into `nearest`, and their squared distances into `distances`. */
function findNearest({ frames, steps }: Peaks, anchor: number, nearest: Int32Array, distances: Float64Array): void {
  const reach = REACH.frames + 0.5;
  const frame = frames[anchor];
  let first = anchor;
  while (first > 0 && anchor - first < REACH.places && frame - frames[first - 1] < reach) first--;
  const last = Math.min(frames.length - 1, anchor + REACH.places);
  distances.fill(Infinity);
  for (let i = first; i <= last && frames[i] - frame < reach; i++) {
    const across = STEPS_A_FRAME * (frames[i] - frame);
    const up = steps[i] - steps[anchor];
    const distance = across * across + up * up;
    if (i === anchor || distance >= distances[NEIGHBOURS - 1]) continue;
    let place = NEIGHBOURS - 1;
    for (; place > 0 && distance < distances[place - 1]; place--) {
      distances[place] = distances[place - 1];
      nearest[place] = nearest[place - 1];
    }
    distances[place] = distance;
    nearest[place] = i;
  }
}

/**
 * Visits the quads that a catalogue holds: the three in sixteen whose keys are lowest, so that a listener knows which to
 * ask for. `nearest` and `distances` are reused.
 */
export function forEachQuad(
  peaks: Peaks,
  visit: (key: number, anchor: number, nearest: Int32Array, distances: Float64Array) => void,
): void {
  const nearest = new Int32Array(NEIGHBOURS);
  const distances = new Float64Array(NEIGHBOURS);
  for (let anchor = 0; anchor < peaks.frames.length; anchor++) {
    findNearest(peaks, anchor, nearest, distances);
    if (distances[NEIGHBOURS - 1] === Infinity) continue;
    const key = keyOf(peaks, anchor, nearest);
    if (key < KEY_LIMIT) visit(key, anchor, nearest, distances);
  }
}

const STEP_BITS = 9;

/** The checks of a stored quad. */
export function packChecks({ frames, steps }: Peaks, anchor: number, nearest: Int32Array): number {
  const pack = (peak: number) => ((frames[peak] - frames[anchor] + FRAME_BIAS) << STEP_BITS) | steps[peak];
  return pack(nearest[KEYED]) | (pack(nearest[KEYED + 1]) << 16);
}

/** Each check's frames after the anchor, and its frequency. */
export const unpackChecks = (checks: number): { frames: number; step: number }[] =>
  [checks & 0xffff, checks >>> 16].map((check) => ({
    frames: (check >> STEP_BITS) - FRAME_BIAS,
    step: check & ((1 << STEP_BITS) - 1),
  }));
