// Lays two episodes over each other at a proposed offset, and looks for each one's strong peaks in the other. The same
// recording keeps nearly all of them. Shared music under other dialogue keeps some, and far fewer while either speaks.
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import { firstWhere, lengthOf, overlapOf, type TimeRange } from '../time/ranges.ts';
import type { EpisodePrint, Peaks } from './episode.ts';
import type { Proposal } from './propose.ts';

/** How near a peak must be to count as the same one. */
const TOLERANCE = { seconds: 1.25 / FRAMES_PER_SECOND, bins: 0.75 };

/** A stretch goes on while more than `survival` of its peaks are found, and ends once it is `deficit` peaks short. */
interface Standard {
  survival: number;
  deficit: number;
}

/** The same recording. A second of speech in either episode ends it. Set on the development series. */
const IDENTICAL: Standard = { survival: 0.6, deficit: 12 };
/** The same music, whatever is over it. Unrelated audio keeps about 0.03. Set on the development series. */
const SHARED: Standard = { survival: 0.2, deficit: 40 };
/** Seconds. Anything shorter says nothing about a song. */
const MIN_STRETCH = 4;
/** A flaw in one recording, such as a sound effect: at most so many seconds, and this share of what it interrupts. */
const FLAW = { seconds: 3, share: 0.1 };
/** Seconds on either side of a proposal that are looked at first. */
const MARGIN = 20;

/** Audio that `episode` shares with `other`, where it comes `offset` seconds later. */
export interface Link extends Proposal {
  /** The parts that are the same recording, with nothing else over it. */
  identical: TimeRange[];
}

interface Probe {
  time: number;
  found: boolean;
}

/** Looks for the peaks of `sought` that lie in `range` among `others`, `offset` seconds later. */
function probe(sought: Peaks, others: Peaks, { start, end }: TimeRange, offset: number): Probe[] {
  const { times, bins } = sought;
  const probes: Probe[] = [];
  let first = firstWhere(others.times.length, (i) => others.times[i] >= start + offset - TOLERANCE.seconds);
  for (let i = firstWhere(times.length, (k) => times[k] >= start); times[i] < end; i++) {
    const expected = times[i] + offset;
    while (others.times[first] < expected - TOLERANCE.seconds) first++;
    let found = false;
    for (let j = first; !found && others.times[j] <= expected + TOLERANCE.seconds; j++) {
      found = Math.abs(others.bins[j] - bins[i]) <= TOLERANCE.bins;
    }
    probes.push({ time: times[i], found });
  }
  return probes;
}

function probeBothWays(here: EpisodePrint, there: EpisodePrint, range: TimeRange, offset: number): Probe[] {
  const back = probe(there.strong, here.clear, shifted(range, offset), -offset);
  for (const each of back) each.time -= offset;
  return [...probe(here.strong, there.clear, range, offset), ...back].sort((a, b) => a.time - b.time);
}

/** The maximal-scoring segments, by the X-drop rule. */
function stretches(probes: readonly Probe[], { survival, deficit }: Standard): TimeRange[] {
  const found: TimeRange[] = [];
  for (let first = 0; first < probes.length; first++) {
    if (!probes[first].found) continue;
    let last = first;
    for (let i = first, score = 0, best = 0; i < probes.length && score >= Math.max(0, best - deficit); i++) {
      score += +probes[i].found - survival;
      if (score > best) [best, last] = [score, i];
    }
    const stretch = { start: probes[first].time, end: probes[last].time };
    if (lengthOf(stretch) >= MIN_STRETCH) found.push(stretch);
    first = last;
  }
  return found;
}

function bridgeFlaws(parts: readonly TimeRange[]): TimeRange[] {
  const joined: (TimeRange & { flawed: number })[] = [];
  for (const { start, end } of parts) {
    const last = joined.at(-1);
    const gap = start - (last?.end ?? -Infinity);
    if (last && gap <= FLAW.seconds && last.flawed + gap <= FLAW.share * (end - last.start)) {
      Object.assign(last, { end, flawed: last.flawed + gap });
    } else joined.push({ start, end, flawed: 0 });
  }
  return joined.map(({ start, end }) => ({ start, end }));
}

/** A song that ends on a held note or a fade has unsteady peaks there, which count if nothing is shared beyond them. */
function reachEdges(part: TimeRange, shared: TimeRange): TimeRange {
  const reach = (edge: keyof TimeRange) => (Math.abs(part[edge] - shared[edge]) <= FLAW.seconds ? shared : part)[edge];
  return { start: reach('start'), end: reach('end') };
}

export const shifted = ({ start, end }: TimeRange, by: number): TimeRange => ({ start: start + by, end: end + by });

/** The audio that the two episodes share around a proposal, however far it reaches. */
export function verify(proposal: Proposal, here: EpisodePrint, there: EpisodePrint): Link[] {
  for (let margin = MARGIN; ; margin *= 3) {
    const window = { start: proposal.start - margin, end: proposal.end + margin };
    const probes = probeBothWays(here, there, window, proposal.offset);
    const shared = stretches(probes, SHARED).filter((range) => lengthOf(overlapOf(range, proposal)) > 0);
    if (shared.some(({ start, end }) => Math.min(start - window.start, window.end - end) < MARGIN / 2)) continue;
    const identical = bridgeFlaws(stretches(probes, IDENTICAL));
    return shared.map((range) => ({
      ...proposal,
      ...range,
      identical: identical
        .filter((part) => lengthOf(overlapOf(part, range)) > 0)
        .map((part) => reachEdges(part, range)),
    }));
  }
}

/** The same link, seen from its other episode. */
export const reversed = (link: Link): Link => ({
  episode: link.other,
  other: link.episode,
  offset: -link.offset,
  ...shifted(link, link.offset),
  identical: link.identical.map((part) => shifted(part, link.offset)),
});
