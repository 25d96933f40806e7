// Decide: the Viterbi algorithm over one section's hypotheses and a "nothing" state. Every change of hypothesis costs
// the same, so cuts, ad breaks, repeats and look-alike choruses need no rules of their own.
import { type Hypothesis, PINNED } from './hypothesis.ts';
import { type Evidence, FIT_SCORE, scoresOf } from './evidence.ts';
import { LEVELS, STEP, STEPS, SURVIVALS } from './hits/hit-finder.ts';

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
 * The cost of going on across audio that was not heard, so that one lucky hit beyond a gap does not take it. Set by
 * judgement.
 */
const GAP_COST = 8;

/** Media frames [start, end) that go to one hypothesis. */
export interface Segment {
  hypothesis: Hypothesis;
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

/** The best path that is now inside a hypothesis, at one survival. */
interface State {
  total: number;
  start: number;
  before: Path;
}

/** A hypothesis with a state for each survival, and its scores for the block in hand. */
interface Lane {
  hypothesis: Hypothesis;
  /** Its place among the hypotheses. Of equals, the first wins. */
  rank: number;
  states: State[];
  scores: number[];
}

/** For each block that any hypothesis has scored, those that it or the next block supports. */
function supportedLanes(lanes: readonly Lane[]): Map<number, Lane[]> {
  const byBlock = new Map<number, Lane[]>();
  for (const lane of lanes) {
    const { hypothesis } = lane;
    const support = (number: number) => {
      const supported = byBlock.get(number) ?? [];
      if (supported.at(-1) !== lane) supported.push(lane);
      byBlock.set(number, supported);
    };
    hypothesis.evidence.forEach((evidence, number) => {
      if (evidence.score > FIT_SCORE && hypothesis.evidence.has(number - 1)) support(number - 1);
      if (evidence.score > FIT_SCORE || evidence === PINNED) support(number);
      else if (!byBlock.has(number)) byBlock.set(number, []);
    });
  }
  return byBlock;
}

/** Takes the lanes through one block, and returns the best path that is then in none of them. */
function throughBlock(lanes: readonly Lane[], number: number, nothing: Path): Path {
  for (let step = 0; step < STEPS; step++) {
    const frame = (number * STEPS + step) * STEP;
    const entry = nothing;
    for (let i = 0; i < lanes.length; i++) {
      const { hypothesis, states, scores } = lanes[i];
      const best = advance(states, scores, step * LEVELS, entry, frame);
      if (best.total <= nothing.total) continue;
      const score = best.total - best.before.total + MATCH_COST;
      const last = { hypothesis, start: best.start, end: frame + STEP, score };
      nothing = { total: best.total, last, earlier: best.before };
    }
  }
  return nothing;
}

export function viterbi(hypotheses: readonly Hypothesis[]): Segment[] {
  let nothing: Path = { total: 0 };
  const newState = (): State => ({ total: -Infinity, start: 0, before: nothing });
  const lanes = hypotheses.map((hypothesis, rank) => ({
    hypothesis,
    rank,
    states: SURVIVALS.map(newState),
    scores: [],
  }));
  const supportedAt = supportedLanes(lanes);
  const numbers = [...supportedAt.keys()].sort((a, b) => a - b);
  let active: Lane[] = [];

  numbers.forEach((number, n) => {
    const earlier = active;
    // Most hypotheses have nothing to say of most blocks, and a path that starts afresh later will do better.
    active = supportedAt.get(number) ?? [];
    for (const lane of earlier) {
      const { hypothesis, states } = lane;
      if (number !== numbers[n - 1] + 1) for (const state of states) state.total -= GAP_COST;
      if (active.includes(lane)) continue;
      if (hypothesis.evidence.has(number) && bestOf(states).total > nothing.total - MATCH_COST) active.push(lane);
      else for (const state of states) state.total = -Infinity;
    }
    active.sort((a, b) => a.rank - b.rank);
    for (const lane of active) lane.scores = scoresOf(lane.hypothesis.evidence.get(number) as Evidence);
    nothing = throughBlock(active, number, nothing);
  });

  const segments: Segment[] = [];
  for (let path: Path | undefined = nothing; path?.last; path = path.earlier) segments.push(path.last);
  return segments.reverse();
}

function bestOf(states: State[]): State {
  let best = states[0];
  for (let i = 1; i < states.length; i++) if (states[i].total > best.total) best = states[i];
  return best;
}

/** Takes one hypothesis's states through one step, and returns the best of them. */
function advance(states: State[], scores: number[], at: number, entry: Path, frame: number): State {
  let { total, start, before } = bestOf(states);
  total -= LEVEL_COST;
  if (entry.total - MATCH_COST > total) {
    total = entry.total - MATCH_COST;
    start = frame;
    before = entry;
  }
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
