// A shorter section's fingerprint, from that of a longer one and without its audio.
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import { MIN_PEAKS } from '../fingerprint/fingerprinter.ts';
import { LANDMARKS, PEAKS, type Fingerprint } from '../fingerprint/types.ts';
import type { TimeRange } from '../time/ranges.ts';
import { DoukiError } from '../util/errors.ts';
import * as landmarks from './landmarks/grid.ts';

const rateOf = ({ name }: Fingerprint) => (name === PEAKS ? FRAMES_PER_SECOND : landmarks.FRAMES_PER_SECOND);

/** `range` with its start on the nearest of a fingerprint's frames, from which a trimmed one counts. */
export const trimmedRange = (whole: Fingerprint, { start, end }: TimeRange): TimeRange => ({
  start: Math.round(start * rateOf(whole)) / rateOf(whole),
  end,
});

/** The part of a fingerprint that lies in `range`. Throws if too little is left, or it is of an unknown kind. */
export function trimFingerprint<Print extends Fingerprint>(whole: Print, range: TimeRange): Print {
  const { name, codes } = whole;
  if (name !== PEAKS && name !== LANDMARKS) {
    throw new DoukiError('unsupported-version', `a fingerprint of the kind "${name}" cannot be trimmed`);
  }
  const rate = rateOf(whole);
  const first = Math.round(range.start * rate);
  const kept: number[] = [];
  for (let i = 0; i < codes.length; i += 2) {
    const [frame, code] = [codes[i], codes[i + 1]];
    const earliest = name === PEAKS ? frame : landmarks.frameOf(landmarks.peaksOfLandmark(frame, code)[0] ?? -1);
    if (earliest >= first && frame <= range.end * rate) kept.push(frame - first, code);
  }
  if (kept.length < 2 * MIN_PEAKS) {
    throw new DoukiError('unusable-audio', 'what is left has too little sound to be recognised');
  }
  return { ...whole, codes: Uint32Array.from(kept) };
}
