// An aligner cannot hear on which side of a break a song or a sign belongs. Where the break is a file's join, we know.
import type { Match } from '../match/types.ts';
import type { TimeRange } from '../time/ranges.ts';
import { mediaTimeAt, sectionEndOf } from '../time/time-map.ts';

/** Seconds from a join within which a break is taken for it: an ending and its preview. */
const REACH = 180;

/** The matches, with the break nearest to each of `joins`, the pauses between a file's parts, moved into that pause. */
export function breakingAt(joins: readonly TimeRange[], matches: readonly Match[]): Match[] {
  const moved = matches.map((match) => ({ ...match }));
  for (const join of joins) {
    const distances = moved
      .slice(1)
      .map((next, i) => Math.max(0, join.start - next.sectionStart, sectionEndOf(moved[i]) - join.end));
    const nearest = distances.indexOf(Math.min(...distances));
    if (!(distances[nearest] > 0 && distances[nearest] < REACH)) continue;
    const [before, after] = moved.slice(nearest);
    const [end, start] = [mediaTimeAt(before, join.start), mediaTimeAt(after, join.end)];
    if (end > start || end <= before.start || start >= after.end) continue;
    before.end = end;
    Object.assign(after, { start, sectionStart: join.end });
  }
  return moved;
}
