import type { SubtitleTrack } from '../../core/format/types.ts';
import type { TimeRange } from '../../core/match/types.ts';
import { detectSongs } from '../../core/subtitles/detect-songs.ts';

/** A section to be made: its stretch of the media, and the tracks to cut it from. */
export interface SectionPlan extends TimeRange {
  name: string;
  /** Each with the styles to keep, where not all are wanted. */
  tracks: { track: SubtitleTrack; styles?: readonly string[] }[];
}

/**
 * Seconds of audio kept before a song's first line and after its last. A match's edges are less sure than its
 * middle, and this keeps them away from the lines.
 */
const SONG_MARGIN = 1;

const overlap = (a: TimeRange, b: TimeRange) => a.start < b.end && b.start < a.end;

/**
 * One plan for each song. Tracks may name their styles differently, so each is searched by itself, and songs that
 * coincide are one section. A track that shows no song there holds only dialogue, and is left out of it.
 */
export function planSongs(tracks: readonly SubtitleTrack[]): SectionPlan[] {
  const plans: SectionPlan[] = [];
  for (const track of tracks) {
    const earlier = [...plans];
    for (const { name, start, end, styles } of detectSongs(track.script)) {
      const plan = earlier.find((other) => overlap(other, { start, end }));
      if (plan) Object.assign(plan, { start: Math.min(plan.start, start), end: Math.max(plan.end, end) });
      const tracks = plan?.tracks ?? [];
      const known = tracks.find((part) => part.track === track);
      if (known) known.styles = [...(known.styles ?? []), ...styles];
      else tracks.push({ track, styles });
      if (!plan) plans.push({ name, start, end, tracks });
    }
  }
  return plans
    .map((plan) => ({ ...plan, start: Math.max(0, plan.start - SONG_MARGIN), end: plan.end + SONG_MARGIN }))
    .sort((a, b) => a.start - b.start);
}
