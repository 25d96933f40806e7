// Decide: the Viterbi algorithm over one section's candidates and a "nothing" state. Every change of candidate costs
// the same, so cuts, ad breaks, repeats and look-alike choruses need no rules of their own.
import type { Candidate } from './candidate.ts';
import { FIT_SCORE, STEP, STEPS, SURVIVALS } from './evidence.ts';

/**
 * The log-likelihood that a match must earn. More misses short and faint ones; less lets chance through. Tuned on the
 * song corpora.
 */
export const MATCH_COST = 30;
/** The cost of moving between survivals, as when dialogue starts. Tuned on the song corpora. */
const LEVEL_COST = 5;
/**
 * Charged each step, since music in the same key and tempo scores a little better than chance for minutes on end. Tuned
 * on the song corpora.
 */
const STEP_COST = 0.25;
/**
 * The cost of going on across audio that was not heard, so that one lucky hit beyond a gap does not claim it. Set by
 * judgement.
 */
const GAP_COST = 8;

/** Media frames [start, end) that go to one candidate. */
export interface Segment {
  candidate: Candidate;
  start: number;
  end: number;
  score: number;
}

/** The best way to have explained the steps so far: a total, and its segments as a list from the last backwards. */
interface Path {
  total: number;
  last?: Segment;
  earlier?: Path;
}

/** The best path that is now inside a candidate, at one survival. */
interface State {
  total: number;
  start: number;
  before: Path;
}

export function viterbi(candidates: readonly Candidate[]): Segment[] {
  const levels = SURVIVALS.length;
  const numbers = [...new Set(candidates.flatMap(({ evidence }) => [...evidence.keys()]))].sort((a, b) => a - b);
  let nothing: Path = { total: 0 };
  const states = candidates.map(() => SURVIVALS.map((): State => ({ total: -Infinity, start: 0, before: nothing })));

  for (const [n, number] of numbers.entries()) {
    if (number !== numbers[n - 1] + 1) for (const state of states.flat()) state.total -= GAP_COST;
    // Most candidates have nothing to say of most blocks, and a path that starts afresh later will do better.
    const active = candidates.flatMap(({ evidence }, i) => {
      const scores = evidence.get(number)?.scores;
      const isSupported =
        candidates[i].isPinned(number) ||
        [number, number + 1].some((each) => (evidence.get(each)?.score ?? 0) > FIT_SCORE);
      if (scores && (isSupported || bestOf(states[i]).total > nothing.total - MATCH_COST)) return { i, scores };
      for (const state of states[i]) state.total = -Infinity;
      return [];
    });
    for (let step = 0; step < STEPS; step++) {
      const frame = (number * STEPS + step) * STEP;
      const entry = nothing;
      for (const { i, scores } of active) {
        const best = advance(states[i], scores, step * levels, entry, frame);
        if (best.total <= nothing.total) continue;
        const score = best.total - best.before.total + MATCH_COST;
        const last = { candidate: candidates[i], start: best.start, end: frame + STEP, score };
        nothing = { total: best.total, last, earlier: best.before };
      }
    }
  }

  const segments: Segment[] = [];
  for (let path: Path | undefined = nothing; path?.last; path = path.earlier) segments.push(path.last);
  return segments.reverse();
}

const bestOf = (states: State[]): State => states.reduce((best, state) => (state.total > best.total ? state : best));

/** Takes one candidate's states through one step, and returns the best of them. */
function advance(states: State[], scores: number[], at: number, entry: Path, frame: number): State {
  let { total, start, before } = bestOf(states);
  total -= LEVEL_COST;
  if (entry.total - MATCH_COST > total) [total, start, before] = [entry.total - MATCH_COST, frame, entry];
  for (let level = 0; level < states.length; level++) {
    const state = states[level];
    if (total > state.total) {
      state.total = total;
      state.start = start;
      state.before = before;
    }
    state.total += scores[at + level] - STEP_COST;
  }
  return bestOf(states);
}
