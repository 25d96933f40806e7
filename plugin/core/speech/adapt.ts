// Subtitlers differ in how early they start a line and how long they hold it, and mixes in how clear their speech is.
// Once most lines are placed, the timing model is estimated again from them.
import type { Zones } from './likelihood.ts';
import { frameAt, ratesOf, type Counts, type Observations } from './observations.ts';
import type { Piece } from './pieces.ts';
import { START_EDGES, type TimingModel } from './timing-model.ts';

/** The usual model weighs as much as this many rises and falls in each zone. Fewer follows a short file's accidents. */
const PRIOR_EVENTS = 8;
/** Seconds of speech under which a line is taken to be unspoken, and teaches nothing. */
const MIN_SPEECH = 0.1;

export function adapt(
  usual: TimingModel,
  observations: Observations,
  zones: readonly Zones[],
  pieces: readonly Piece[],
): TimingModel {
  const last = usual.length - 1;
  const totals = usual.map((): Counts => ({ rises: 0, falls: 0, silence: 0, speech: 0 }));
  // The gaps before and after a line share their rates.
  totals[last] = totals[0];
  for (const piece of pieces) {
    for (const edges of zones.slice(piece.first, piece.last + 1)) {
      const count = (from: number, to: number) =>
        observations.count(edges[from] + frameAt(piece.offset), edges[to] + frameAt(piece.offset));
      if (count(START_EDGES.indexOf(0) + 1, last - 1).speech < MIN_SPEECH) continue;
      totals.forEach((total, zone) => {
        for (const [name, value] of Object.entries(count(zone, zone + 1))) total[name as keyof Counts] += value;
      });
    }
  }
  return usual.map(({ rise, fall }, zone) =>
    ratesOf(totals[zone], {
      rises: PRIOR_EVENTS,
      falls: PRIOR_EVENTS,
      silence: PRIOR_EVENTS / rise,
      speech: PRIOR_EVENTS / fall,
    }),
  );
}
