import type { Match } from '../match/types.ts';
import { overlaps } from '../time/ranges.ts';
import { sectionRangeOf } from '../time/time-map.ts';
import { pickTrack } from './language.ts';
import { plainCues } from './plain-cues.ts';
import type { SubtitledSection } from './types.ts';

/** What became of a matched section's lines. */
export interface LineCount {
  /** The section's name. */
  name: string;
  /** Lines that lie in a match, whole or in part. */
  placed: number;
  /** Lines of the parts that were not found. */
  leftOut: number;
}

/** Counts the lines of each section's track in `language`, as a reader would: layers and syllables are one line. */
export function countLines(
  matches: readonly Match[],
  sections: readonly SubtitledSection[],
  language?: string | readonly string[],
): LineCount[] {
  return sections.map(({ name, tracks }) => {
    const track = pickTrack(tracks, language);
    const cues = track ? plainCues(track.script) : [];
    const own = matches.filter(({ section }) => section === name).map(sectionRangeOf);
    const placed = cues.filter((cue) => own.some((range) => overlaps(cue, range))).length;
    return { name, placed, leftOut: cues.length - placed };
  });
}

export const describeCount = ({ placed, leftOut }: LineCount): string =>
  `${placed} ${placed === 1 ? 'line' : 'lines'} placed, ${leftOut} left out`;

/** One warning for each section that lost most of its lines. */
export const countWarnings = (counts: readonly LineCount[]): string[] =>
  counts
    .filter(({ placed, leftOut }) => leftOut > placed)
    .map(
      ({ name, placed, leftOut }) =>
        `only ${placed} of the ${placed + leftOut} lines of "${name}" were placed; this may be another episode, or a shorter cut`,
    );
