import { DoukiError } from '../util/errors.ts';
import { BINS, FFT_SIZE, FRAMES_PER_SECOND, HOP, SAMPLE_RATE, STEPS_PER_BIN } from '../fingerprint/grid.ts';
import { PEAKS } from '../fingerprint/types.ts';
import type { MatchableSection } from './types.ts';

const GRID = { sampleRate: SAMPLE_RATE, fftSize: FFT_SIZE, hop: HOP, stepsPerBin: STEPS_PER_BIN };
const MAX_HOURS = 24;
/** The densest options give fewer than 8 peaks a frame on average, and no frame can hold more than 64. */
const MAX_DENSITY = { peaks: 256, frames: 16 };

/** A section as the matcher holds it, with its fingerprint checked. */
export interface Reference {
  name: string;
  /** The duration in frames. */
  length: number;
  /** Frame and frequency step of each peak, in order of frame. */
  codes: Uint32Array;
  /** Where in `codes` each few frames start. It is made when the section is first verified. */
  directory?: Int32Array;
}

export function toReference({ name, duration, fingerprint }: MatchableSection): Reference {
  const { codes, parameters } = fingerprint;
  const subject = `section "${name}"`;
  if (fingerprint.name !== PEAKS) {
    throw new DoukiError(
      'unsupported-version',
      `${subject} has a fingerprint of an unknown kind, "${fingerprint.name}"`,
    );
  }
  for (const [key, value] of Object.entries(GRID)) {
    if (parameters[key] === value) continue;
    throw new DoukiError(
      'unsupported-version',
      `${subject} has ${key} ${parameters[key]}; this release needs ${value}`,
    );
  }
  if (duration > MAX_HOURS * 3600) throw new DoukiError('too-large', `${subject} is longer than ${MAX_HOURS} hours`);
  const length = duration * FRAMES_PER_SECOND;
  if (!(length > 0) || codes.length % 2) throw new DoukiError('corrupt', `${subject} has a malformed fingerprint`);
  for (let i = 0; i < codes.length; i += 2) {
    const inOrder = i === 0 || codes[i] >= codes[i - 2];
    const tooDense = i >= 2 * MAX_DENSITY.peaks && codes[i] - codes[i - 2 * MAX_DENSITY.peaks] < MAX_DENSITY.frames;
    if (inOrder && !tooDense && codes[i] <= length + 1 && codes[i + 1] < BINS * STEPS_PER_BIN) continue;
    throw new DoukiError('corrupt', `${subject} has an impossible peak: tcode ${codes[i]}, hcode ${codes[i + 1]}`);
  }
  return { name, length, codes, directory: undefined };
}
