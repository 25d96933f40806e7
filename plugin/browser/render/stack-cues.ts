import type { TrackCue } from './types.ts';

/** The most cues in a stack: those nearest its edge. Chosen to fit half a picture; a browser drops a cue that is too tall. */
const MAX_STACKED = 6;

/**
 * Joins the cues that share an edge and a moment into one, with their rows in the script's order. Given several, a
 * browser stacks them by their times, and so puts a translation above its song as often as not.
 */
export function stackCues(cues: readonly TrackCue[]): TrackCue[] {
  return [true, false].flatMap((top) => {
    const waiting = cues.filter((cue) => cue.top === top).sort((a, b) => a.start - b.start);
    const times = [...new Set(waiting.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
    let shown: TrackCue[] = [];
    return times.slice(1).flatMap((end, index) => {
      const start = times[index];
      shown = shown.filter((cue) => cue.end > start);
      while (waiting[0]?.start <= start) shown.push(...waiting.splice(0, 1));
      // The sort is stable, so of two lines with one margin the earlier is nearer the edge, as in libass.
      const rows = shown.sort((a, b) => (top ? a.depth - b.depth : b.depth - a.depth)).slice(0, MAX_STACKED);
      const text = (top ? rows : rows.reverse()).map((cue) => cue.text).join('\n');
      return rows.length > 0 ? { ...rows[0], start, end, text } : [];
    });
  });
}
