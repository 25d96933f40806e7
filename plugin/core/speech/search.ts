import { Lattice, type Search } from './lattice.ts';
import type { Likelihood } from './likelihood.ts';
import { spanOfLines } from './lines.ts';
import { differ } from './rates.ts';

/** A search that falls this far behind the best is given up. Lower is faster, and riskier. */
const HOPELESS = 25;
/** States that the lattices may keep between them, which saves working them out twice: about 100 MB. */
const KEPT_CELLS = 4e6;
/** More paths measure a line's support more finely. */
const PATHS = 100;

/** A search in one style at one rate, and the logarithm of their prior probability. */
export interface Hypothesis extends Search {
  likelihood: Likelihood;
  prior: number;
}

export interface Finding {
  /** The likeliest hypothesis. */
  search: Hypothesis;
  /** The log-likelihood ratio at its rate, over all styles and with the prior. */
  evidence: number;
  /** The probability of that rate. */
  certainty: number;
  /** Samples paths, and gives each line's offset on every one. */
  paths(): Int32Array[];
}

/** Runs searches of the same lines side by side, and gives the best. */
export function findBest(searches: readonly Hypothesis[]): Finding {
  let running = searches.map((search) => ({ search, lattice: new Lattice(search, KEPT_CELLS / searches.length) }));
  const score = ({ search, lattice }: (typeof running)[number]) => lattice.evidence + search.prior;
  const { lines } = searches[0];
  for (let line = 0; line < lines.length; line++) {
    for (const { lattice } of running) lattice.advance();
    running.sort((a, b) => score(b) - score(a));
    running = running.filter((each) => score(each) >= score(running[0]) - HOPELESS);
  }
  const [best] = running;
  const oddsOf = (some: typeof running) => some.reduce((sum, each) => sum + Math.exp(score(each) - score(best)), 0);
  const alike = running.filter(({ search }) => !differ(search.rate, best.search.rate, spanOfLines(lines) / 4));
  return {
    search: best.search,
    evidence: score(best) + Math.log(oddsOf(alike)),
    certainty: oddsOf(alike) / oddsOf(running),
    paths: () => best.lattice.sample(PATHS),
  };
}

/** The logarithm of the probability that a search's prior gives to the places that the media has room for. */
export function roomFor(search: Search): number {
  const lattice = new Lattice({ ...search, likelihood: undefined });
  for (let line = 0; line < search.lines.length; line++) lattice.advance();
  return lattice.evidence;
}
