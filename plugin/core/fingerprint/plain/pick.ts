import { BINS } from '../grid.ts';
import { ROW, ROW_PADDING, type Kernel, type Workspace } from '../kernel.ts';
import {
  CLEAR,
  CLEAR_RADIUS,
  FAINT,
  FAINT_RADIUS,
  FRACTIONS,
  LOWEST_ENERGY_BIN,
  POWER_FLOOR,
  STRONG,
  type Radius,
} from '../peaks.ts';

/** What a cell on the shortlist is known to be the highest of. */
const SHORTLISTED: Radius = { frames: 0, bins: FAINT_RADIUS.bins };

/** A parabola through three log powers has its top this far from the middle one: just under half a step at most. */
function parabolicOffset(before: number, peak: number, after: number): number {
  const rise = Math.log(peak / (before + 1e-20));
  const fall = Math.log(peak / (after + 1e-20));
  return rise + fall > 0 ? Math.round(((FRACTIONS / 2 - 1) * (rise - fall)) / (rise + fall)) / FRACTIONS : 0;
}

export function createPicker({ power, frames, bins, grades, energies }: Workspace): Kernel['pick'] {
  const candidates = new Int32Array(BINS);

  /** Whether nothing within `radius` is higher, given that nothing within `known` is. */
  function isLocalMaximum(at: number, radius: Radius, known: Radius): boolean {
    const level = power[at];
    const width = radius.bins;
    for (let reach = (known.frames + 1) * ROW, last = radius.frames * ROW; reach <= last; reach += ROW) {
      for (let i = at - width; i <= at + width; i++) {
        if (power[i - reach] > level || power[i + reach] > level) return false;
      }
    }
    for (let side = known.bins + 1; side <= width; side++) {
      for (let i = at - known.frames * ROW, last = at + known.frames * ROW; i <= last; i += ROW) {
        if (power[i - side] > level || power[i + side] > level) return false;
      }
    }
    return true;
  }

  /**
   * Lists the cells of a row that pass the first tests for a peak. It is branchless, since each test is
   * unpredictable. Of equal neighbours, as a steady tone makes, only the first can be a peak.
   */
  function shortlist(start: number): number {
    let count = 0;
    for (let at = start, left = 0, level = power[at]; at < start + BINS; at++) {
      const right = power[at + 1];
      candidates[count] = at;
      count += +(level > left) & +(level >= right);
      left = level;
      level = right;
    }
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const at = candidates[i];
      const level = power[at];
      const inTime = +(level > power[at - ROW]) & +(level > power[at - 2 * ROW]) & +(level >= power[at + ROW]);
      const inBins = +(level > power[at - 2]) & +(level > power[at - 3]) & +(level >= power[at + 2]);
      candidates[kept] = at;
      kept += inTime & inBins & +(level >= power[at + 2 * ROW]) & +(level >= power[at + 3]) & +(level > POWER_FLOOR);
    }
    return kept;
  }

  function energyOf(start: number): number {
    let sum = 0;
    for (let at = start + LOWEST_ENERGY_BIN; at < start + BINS; at += 4) {
      sum += power[at] + power[at + 1] + (power[at + 2] + power[at + 3]);
    }
    return sum;
  }

  return (from, to, strongFrames, strongBins) => {
    const strong = { frames: strongFrames, bins: strongBins };
    const clear = {
      frames: Math.min(CLEAR_RADIUS.frames, strongFrames),
      bins: Math.min(CLEAR_RADIUS.bins, strongBins),
    };
    let count = 0;
    for (let row = from; row < to; row++) {
      const start = row * ROW + ROW_PADDING;
      energies[row - from] = energyOf(start);
      for (let i = 0, kept = shortlist(start); i < kept; i++) {
        const at = candidates[i];
        if (!isLocalMaximum(at, FAINT_RADIUS, SHORTLISTED)) continue;
        const level = power[at];
        frames[count] = row - from + parabolicOffset(power[at - ROW], level, power[at + ROW]);
        bins[count] = at - start + parabolicOffset(power[at - 1], level, power[at + 1]);
        grades[count] = !isLocalMaximum(at, clear, FAINT_RADIUS)
          ? FAINT
          : isLocalMaximum(at, strong, clear)
            ? STRONG
            : CLEAR;
        count++;
      }
    }
    return count;
  };
}
