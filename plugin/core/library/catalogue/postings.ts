import { hasDefaultOptions } from '../../fingerprint/fingerprinter.ts';
import { LANDMARKS } from '../../fingerprint/types.ts';
import { type Posting, TIME_UNIT } from '../../format/catalogue/piece.ts';
import { isSong } from '../../match/decision/candidate.ts';
import { toReference } from '../../match/reference.ts';
import type { MatchableSection } from '../../match/types.ts';
import { forEachQuad, packChecks } from './quads.ts';

/** About 13 s of sound. A section with fewer keys would often be over before two of them were heard. */
const MIN_POSTINGS = 64;

/**
 * What the table holds of a section, with each key where it first occurs. Returns nothing for one that a listener could
 * not find that way: it is too short, or its peaks are not those that a listener picks. Throws if it cannot be matched.
 */
export function postingsOf(section: MatchableSection, record: number): Posting[] | undefined {
  if (section.fingerprint.name === LANDMARKS) return undefined;
  const { codes } = toReference(section);
  if (!hasDefaultOptions(section.fingerprint)) return undefined;
  const peaks = { frames: new Float64Array(codes.length / 2), steps: new Float64Array(codes.length / 2) };
  for (let i = 0; i < peaks.frames.length; i++) {
    peaks.frames[i] = codes[2 * i];
    peaks.steps[i] = codes[2 * i + 1];
  }
  const song = isSong(section);
  const postings = new Map<number, Posting>();
  forEachQuad(peaks, (key, anchor, nearest) => {
    if (postings.has(key)) return;
    const time = Math.floor(peaks.frames[anchor] / TIME_UNIT);
    postings.set(key, { key, record, song, time, checks: packChecks(peaks, anchor, nearest) });
  });
  return postings.size < MIN_POSTINGS ? undefined : [...postings.values()];
}
