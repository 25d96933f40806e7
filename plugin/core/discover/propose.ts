// One hash table holds peak triplets of the whole season. A triplet is selective enough that its latest entries are
// the same sound, so each one votes against a few of those alone, and no two episodes are ever compared as a pair.
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import { lengthOf, overlapOf, type TimeRange } from '../time/ranges.ts';
import type { EpisodePrint, Peaks } from './episode.ts';

/** Where the other peaks of a triplet may lie, seen from the first. */
const ZONE = { minSeconds: 0.03, maxSeconds: 1, bins: 63 };
/** Each two of a peak's next three make a triplet with it. More hear through more noise, and cost memory. */
const FAN_OUT = 3;
const TRIPLETS_PER_PEAK = (FAN_OUT * (FAN_OUT - 1)) / 2;
/** Time and frequency are hashed in steps this coarse, so that most triplets survive another encode. */
const STEP = { seconds: 3 / FRAMES_PER_SECOND, bins: 2 };
/** How far back a triplet votes. More bridges more episodes in which a song is spoilt, and costs time in proportion. */
const LOOK_BACK = { episodes: 3, entries: 24 };
/** Seconds by which the votes for one offset may differ: a frame. */
const OFFSET_SPREAD = 1 / FRAMES_PER_SECOND;
/** What is worth verifying. Ten seconds of one recording give about 300 votes. Set on the development series. */
const LEAST = { votes: 20, seconds: 4 };
/** Earlier episodes against which one stretch is verified: one more than a triplet votes for. */
const MOST_PARTNERS = LOOK_BACK.episodes + 1;
/** Seconds without a vote that end a proposal. */
const MAX_GAP = 15;

/** A stretch of `episode` that may also be in the earlier episode `other`, `offset` seconds later. */
export interface Proposal extends TimeRange {
  episode: number;
  other: number;
  offset: number;
}

interface Vote {
  other: number;
  offset: number;
  time: number;
}

const mix = (hash: number, value: number) => {
  const product = Math.imul(hash ^ Math.round(value), 0x9e3779b1);
  return product ^ (product >>> 15);
};

function eachTriplet({ times, bins }: Peaks, visit: (hash: number, time: number) => void): void {
  const targets = new Int32Array(FAN_OUT);
  for (let i = 0; i < times.length; i++) {
    let count = 0;
    for (let j = i + 1; j < times.length && count < FAN_OUT && times[j] - times[i] <= ZONE.maxSeconds; j++) {
      if (times[j] - times[i] < ZONE.minSeconds || Math.abs(bins[j] - bins[i]) > ZONE.bins) continue;
      targets[count++] = mix(mix(1, bins[j] / STEP.bins), (times[j] - times[i]) / STEP.seconds);
    }
    const anchor = mix(2, bins[i] / STEP.bins);
    // A sum, since the notes of a chord come in either order.
    for (let a = 0; a < count; a++) for (let b = 0; b < a; b++) visit(mix(anchor, targets[a] + targets[b]), times[i]);
  }
}

/** A chained hash table, whose chains run from the latest entry back. Entry 0 ends a chain. */
class TripletTable {
  private readonly heads: Int32Array;
  private readonly previous: Int32Array;
  private readonly hashes: Int32Array;
  private readonly times: Float32Array;
  private readonly episodes: Int32Array;
  private size = 1;

  constructor(capacity: number) {
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(capacity + 1)));
    this.previous = new Int32Array(capacity + 1);
    this.hashes = new Int32Array(capacity + 1);
    this.times = new Float32Array(capacity + 1);
    this.episodes = new Int32Array(capacity + 1);
  }

  add(hash: number, time: number, episode: number): void {
    const [entry, bucket] = [this.size++, hash & (this.heads.length - 1)];
    this.previous[entry] = this.heads[bucket];
    this.heads[bucket] = entry;
    this.hashes[entry] = hash;
    this.times[entry] = time;
    this.episodes[entry] = episode;
  }

  vote(hash: number, time: number, votes: Vote[]): void {
    let entry = this.heads[hash & (this.heads.length - 1)];
    for (let left = LOOK_BACK.entries, seen = 0, other = -1; entry && left; left--, entry = this.previous[entry]) {
      if (this.hashes[entry] !== hash) continue;
      if (this.episodes[entry] !== other && ++seen > LOOK_BACK.episodes) return;
      other = this.episodes[entry];
      votes.push({ other, offset: this.times[entry] - time, time });
    }
  }
}

/** Cuts a sorted list wherever two neighbours are apart, and keeps the parts with enough votes. */
function clusters(votes: readonly Vote[], areApart: (a: Vote, b: Vote) => boolean): Vote[][] {
  const parts: Vote[][] = [];
  for (let from = 0, to = 1; to <= votes.length; to++) {
    if (to < votes.length && !areApart(votes[to - 1], votes[to])) continue;
    if (to - from >= LEAST.votes) parts.push(votes.slice(from, to));
    from = to;
  }
  return parts;
}

/**
 * Leaves out a proposal if enough other episodes have that stretch with more votes. Each triplet reaches back to
 * episodes of its own, so shared music would else be verified against more of them the longer the season is.
 */
function strongest(proposals: (Proposal & { votes: number })[]): Proposal[] {
  return proposals.filter((proposal) => {
    const stronger = proposals.filter(
      (each) => each.votes > proposal.votes && lengthOf(overlapOf(each, proposal)) > lengthOf(proposal) / 2,
    );
    return new Set(stronger.map(({ other }) => other).filter((other) => other !== proposal.other)).size < MOST_PARTNERS;
  });
}

function toProposals(episode: number, votes: Vote[]) {
  votes.sort((a, b) => a.other - b.other || a.offset - b.offset);
  return clusters(votes, (a, b) => a.other !== b.other || b.offset - a.offset > OFFSET_SPREAD)
    .map((inStep) => inStep.sort((a, b) => a.time - b.time))
    .flatMap((inStep) => clusters(inStep, (a, b) => b.time - a.time > MAX_GAP))
    .map((run) => {
      const { other, offset } = run.toSorted((a, b) => a.offset - b.offset)[run.length >> 1];
      return { episode, other, offset, start: run[0].time, end: run[run.length - 1].time, votes: run.length };
    })
    .filter(({ start, end }) => end - start >= LEAST.seconds);
}

/** Proposes where each episode repeats the few episodes that last had the same sound. */
export function propose(episodes: readonly EpisodePrint[]): Proposal[] {
  const table = new TripletTable(
    TRIPLETS_PER_PEAK * episodes.reduce((sum, { strong }) => sum + strong.times.length, 0),
  );
  return episodes.flatMap(({ strong }, episode) => {
    const votes: Vote[] = [];
    eachTriplet(strong, (hash, time) => table.vote(hash, time, votes));
    eachTriplet(strong, (hash, time) => table.add(hash, time, episode));
    return strongest(toProposals(episode, votes));
  });
}
