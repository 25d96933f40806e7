import type { SubtitleTrack } from '../../core/format/types.ts';
import { overlaps, type TimeRange } from '../../core/time/ranges.ts';
import { type DetectOptions, detectSongs, withoutDialogueAmongLyrics } from '../../core/subtitles/detect-songs.ts';

/** A section to be made: its stretch of the media, and the tracks to cut it from. */
export interface SectionPlan extends TimeRange {
  name: string;
  /** Each with the styles to keep, where not all are wanted, and its `lyrics` alone, where they share the dialogue's. */
  tracks: { track: SubtitleTrack; styles?: readonly string[]; lyrics?: string }[];
}

/**
 * Seconds of audio kept before a song's first line and after its last. A match's edges are less sure than its
 * middle, and this keeps them away from the lines.
 */
const SONG_MARGIN = 1;

/**
 * One plan for each song. Tracks may name their styles differently, so each is searched by itself, and songs that
 * coincide are one section. A track that shows no song there holds only dialogue, and is left out of it.
 */
export function planSongs(tracks: readonly SubtitleTrack[], options: DetectOptions): SectionPlan[] {
  const plans: SectionPlan[] = [];
  const searched = tracks.map((track) => {
    const script = withoutDialogueAmongLyrics(track.script, options);
    return { track, lyrics: script === track.script ? undefined : script };
  });
  // Of two tracks in a language the first is taken, so one that typesets its songs goes before one that only notes them.
  for (const { track, lyrics } of searched.sort((a, b) => Number(Boolean(a.lyrics)) - Number(Boolean(b.lyrics)))) {
    const earlier = [...plans];
    for (const { name, start, end, styles } of detectSongs(track.script, options)) {
      const plan = earlier.find((other) => overlaps(other, { start, end }));
      if (plan) Object.assign(plan, { start: Math.min(plan.start, start), end: Math.max(plan.end, end) });
      const tracks = plan?.tracks ?? [];
      const known = tracks.find((part) => part.track === track);
      if (known) known.styles = [...(known.styles ?? []), ...styles];
      else tracks.push({ track, styles, lyrics });
      if (!plan) plans.push({ name, start, end, tracks });
    }
  }
  return plans
    .map((plan) => ({ ...plan, start: Math.max(0, plan.start - SONG_MARGIN), end: plan.end + SONG_MARGIN }))
    .sort((a, b) => a.start - b.start);
}
