// Turns one section's alignments into matches. A chorus that comes twice gives rival alignments for the same seconds,
// so the best path through them is found (Viterbi), at a cost for each match that it starts.
import type { RangeSet } from '../../time/ranges.ts';
import type { Match } from '../types.ts';
import { type Alignment, STEP_FRAMES } from './alignment.ts';
import { FRAMES_PER_SECOND } from './grid.ts';

/** The score that a match must earn. Lower finds shorter and fainter ones; chance reached 20 in two hours of music. */
export const MATCH_COST = 30;
/**
 * Dialogue can drown a song. If it comes back in step within this many frames, it was playing all along. Set by
 * judgement.
 */
const MAX_BRIDGE = 15 * FRAMES_PER_SECOND;
/**
 * A match that gets this near to the section's edge, or to the edge of what was heard, is taken to reach it. Set by
 * judgement.
 */
const EDGE_FRAMES = FRAMES_PER_SECOND;
/**
 * A drift of fewer frames than this over a whole match is noise, and the speed's exact rate is reported. Set by
 * judgement.
 */
const MIN_DRIFT = 1;

/** The media frames for which one alignment was chosen. */
export interface Segment {
  alignment: Alignment;
  start: number;
  end: number;
  score: number;
}

interface Path {
  total: number;
  /** The latest segment, and the path that led to it. */
  segment?: Segment;
  before?: Path;
}

export function chooseSegments(alignments: readonly Alignment[]): Segment[] {
  const evidence = new Map<number, Alignment[]>();
  for (const alignment of alignments) {
    for (const step of alignment.steps.keys()) evidence.set(step, [...(evidence.get(step) ?? []), alignment]);
  }
  let best: Path = { total: 0 };
  const open = new Map<Alignment, Required<Path>>();
  for (const [step, present] of [...evidence].sort((a, b) => a[0] - b[0])) {
    const before = best;
    for (const alignment of present) {
      const score = alignment.steps.get(step) ?? 0;
      const end = (step + 1) * STEP_FRAMES;
      let path = open.get(alignment);
      if (!path || path.total < before.total - MATCH_COST) {
        const segment = { alignment, start: step * STEP_FRAMES, end, score: 0 };
        path = { total: before.total - MATCH_COST, segment, before };
      }
      path = {
        ...path,
        total: path.total + score,
        segment: { ...path.segment, end, score: path.segment.score + score },
      };
      open.set(alignment, path);
      if (path.total > best.total) best = path;
    }
  }
  const segments: Segment[] = [];
  for (let path: Path | undefined = best; path?.segment; path = path.before) segments.push(path.segment);
  return segments.reverse();
}

/** `carry` is in frames. */
export function toMatches(segments: readonly Segment[], heard: RangeSet, carry: number): Match[] {
  const matches: Match[] = [];
  let taken = -Infinity;
  const joined = joinSegments(segments, heard);
  for (const [i, segment] of joined.entries()) {
    const { alignment } = segment;
    const { peaks, duration } = alignment.section;
    const heardFrom = heard.around(Math.max(segment.start, alignment.start) + 1)?.start ?? segment.start;
    const heardTo = heard.around(Math.min(segment.end, alignment.end) - 1)?.end ?? segment.end;
    const sectionFrom = alignment.mediaFrameAt(0);
    const sectionTo = alignment.mediaFrameAt(duration * FRAMES_PER_SECOND);

    let { start, end } = segment;
    if (start - Math.max(heardFrom, alignment.mediaFrameOfPeak(0)) < EDGE_FRAMES) start = heardFrom;
    if (heardTo - end < EDGE_FRAMES) end = heardTo + carry;
    else if (alignment.mediaFrameOfPeak(peaks.length - 1) - end < EDGE_FRAMES) end = heardTo;
    start = Math.max(start, sectionFrom, taken);
    end = Math.min(end, sectionTo, joined[i + 1]?.start ?? Infinity);
    if (start >= end) continue;
    taken = end;
    matches.push(toMatch({ ...segment, start, end }));
  }
  return matches;
}

function joinSegments(segments: readonly Segment[], heard: RangeSet): Segment[] {
  const joined: Segment[] = [];
  for (const next of segments) {
    const last = joined.at(-1);
    const bridged = last && next.start - last.end < MAX_BRIDGE && !heard.missing(last.end, next.start).length;
    const stronger = last && last.score > next.score ? last.alignment : next.alignment;
    const inStep = ({ alignment, start, end }: Segment) =>
      [start, end].every((at) => stronger.agreesWith(alignment, at));
    if (bridged && inStep(last) && inStep(next)) {
      Object.assign(last, { alignment: stronger, end: next.end, score: last.score + next.score });
    } else {
      joined.push({ ...next });
    }
  }
  return joined;
}

function toMatch({ alignment, start, end, score }: Segment): Match {
  const drift = Math.abs(alignment.rate - alignment.speed.rate) * (end - start);
  const rate = drift < MIN_DRIFT ? alignment.speed.rate : alignment.rate;
  const middle = (start + end) / 2;
  return {
    section: alignment.section.name,
    start: start / FRAMES_PER_SECOND,
    end: end / FRAMES_PER_SECOND,
    sectionStart: Math.max(0, alignment.sectionFrameAt(middle) - (middle - start) * rate) / FRAMES_PER_SECOND,
    rate,
    confidence: score / (score + MATCH_COST),
  };
}
