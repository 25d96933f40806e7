import { PAL_SPEEDS } from '../match/speeds.ts';
import { Lattice, type Search } from './lattice.ts';

/** The rates that are searched. The other usual ones are within 0.1% of these. */
export const SEARCHED_RATES = [...new Set([1, ...PAL_SPEEDS.map(({ rate }) => rate)])];
/** Log-odds against a rate other than the first that is tried. */
const OTHER_RATE = 2;
/** A rate that falls this far behind the best is given up. Lower is faster, and riskier. Set by judgement. */
const HOPELESS = 80;
/** More paths measure a line's support more finely. */
const PATHS = 100;

export interface Finding {
  /** The search at the likeliest rate. */
  search: Search;
  evidence: number;
  /** What each line added to the evidence. */
  gains: readonly number[];
  /** The probability of that rate. */
  certainty: number;
  /** Samples paths, and gives each line's offset on every one. */
  paths(): Int32Array[];
}

/** Runs searches of the same lines at different rates side by side, and gives the best. The first is the favourite. */
export function findBest(searches: readonly Search[]): Finding {
  let lattices = searches.map((search) => new Lattice(search));
  const score = ({ evidence, search }: Lattice) => evidence - (search === searches[0] ? 0 : OTHER_RATE);
  for (let line = 0; line < searches[0].lines.length; line++) {
    for (const lattice of lattices) lattice.advance();
    lattices.sort((a, b) => score(b) - score(a));
    lattices = lattices.filter((lattice) => score(lattice) >= score(lattices[0]) - HOPELESS);
  }
  const [best] = lattices;
  return {
    search: best.search,
    evidence: score(best),
    gains: best.gains,
    certainty: 1 / lattices.reduce((sum, lattice) => sum + Math.exp(score(lattice) - score(best)), 0),
    paths: () => best.sample(PATHS),
  };
}
