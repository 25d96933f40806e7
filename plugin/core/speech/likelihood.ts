// The log-likelihood ratio of the speech around a line: under the timing model, against a process that knows only how
// talkative the surrounding minute is. It is a sum over frames, so running sums give it with one look-up for each edge
// of a zone. Frames that were not heard add nothing.
import { FRAME_SECONDS } from './activity.ts';
import { LONGEST, type Line } from './lines.ts';
import { ratesOf, type Observations } from './observations.ts';
import { END_EDGES, START_EDGES, type Rates, type TimingModel } from './timing-model.ts';

/** Frames from one searched offset to the next. A longer step is faster, and blurs the onsets. */
export const STEP = 3;

/**
 * A level counts as the mean over all thresholds, which makes the ratio too timid. This factor predicted true offsets
 * best on dubbed dialogue; original dialogue would bear more.
 */
const SHARPNESS = 1.35;
/** Seconds of the gap on either side that count for a line. More would reach across cuts. */
const REACH = 2;
/** Seconds before a line that are its own even where the last one is still up. */
const LEAD = 0.1;
/** Frames on either side that set the background's rates, and the dialogue that they are blended with. */
const BACKGROUND_FRAMES = 600;
const BACKGROUND_PRIOR = { rises: 1, falls: 1, silence: 4, speech: 1.5 };
/** Frames that share the background's rates. */
const BLOCK = 32;
/** Frames of nothing around the running sums, so that a line that touches them needs no bounds check. */
const PADDING = STEP * Math.ceil((1.1 * LONGEST + 2 * REACH + 1) / FRAME_SECONDS / STEP);

/** The frames at which each zone of a line begins, and then the one at which the last ends, at an offset of zero. */
export type Zones = Int32Array;

/** A line's log-likelihood ratio if it is spoken, and if all of it is like the gap between two lines. */
export interface Scores {
  spoken: number;
  unspoken: number;
}

export function zonesOf(lines: readonly Line[], rate: number): Zones[] {
  const border = (before: Line, after: Line) =>
    after.start / rate - Math.max(LEAD, (after.start - before.end) / rate / 2);
  return lines.map((line, i) => {
    const [start, end] = [line.start / rate, line.end / rate];
    const from = Math.max(start - REACH, i ? border(lines[i - 1], line) : -Infinity);
    const to = Math.min(end + REACH, lines[i + 1] ? border(line, lines[i + 1]) : Infinity);
    const middle = Math.min((start + end) / 2, start + START_EDGES[START_EDGES.length - 1]);
    const edges = [
      ...START_EDGES.map((edge) => Math.min(start + edge, middle)),
      ...END_EDGES.map((edge) => Math.max(end + edge, middle)),
    ];
    return Int32Array.from([from, ...edges, to], (time) =>
      Math.round(Math.max(from, Math.min(to, time)) / FRAME_SECONDS),
    );
  });
}

export class Likelihood {
  /** Floats in one phase of a table. A table holds every STEPth frame together, so that a scan reads it in order. */
  private readonly stride: number;
  /** For each edge of the zones, the running log-likelihood under the zone before it, less that under the zone after. */
  private readonly tables: Float32Array;

  constructor(
    readonly observations: Observations,
    model: TimingModel,
  ) {
    const { length } = observations;
    this.stride = Math.ceil((length + 2 * PADDING) / STEP) + 1;
    const background = this.underLocalRates((local) => local);
    // Where the whole minute is quieter than the usual gap, as in a song, so is the gap.
    const gap = this.underLocalRates(({ rise }) => ({ ...model[0], rise: Math.min(rise, model[0].rise) }));
    const running = [
      background,
      gap,
      ...model.slice(1, -1).map((rates) => observations.logLikelihood(rates)),
      gap,
      background,
    ];
    const size = STEP * this.stride;
    this.tables = new Float32Array((running.length - 1) * size);
    let before = this.tabulate(running[0]);
    running.slice(1).forEach((zone, edge) => {
      const after = this.tabulate(zone);
      for (let i = 0; i < size; i++) this.tables[edge * size + i] = SHARPNESS * (before[i] - after[i]);
      before = after;
    });
  }

  /** A line's scores at an offset in frames. */
  scoresAt(zones: Zones, offset: number): Scores {
    const [spoken, unspoken] = [new Float64Array(1), new Float64Array(1)];
    this.scan(zones, offset, spoken, unspoken);
    return { spoken: spoken[0], unspoken: unspoken[0] };
  }

  /** Writes a line's scores at offsets of `offset`, `offset` + STEP, … frames. */
  scan(zones: Zones, offset: number, spoken: Float64Array, unspoken: Float64Array): void {
    const { tables, observations } = this;
    const last = zones.length - 1;
    const shift = offset - observations.first;
    const from = Math.max(0, Math.ceil(-(zones[last] + shift) / STEP));
    const to = Math.min(spoken.length, Math.ceil((observations.length - zones[0] - shift) / STEP));
    const baseOf = (edge: number) =>
      edge * STEP * this.stride + this.indexOf(zones[edge] + shift + from * STEP + PADDING) - from;
    unspoken.fill(0);
    // The first zone and the last have the same rates, so these two edges alone score the line as one gap.
    const opens = baseOf(0) | 0;
    const closes = baseOf(last) | 0;
    for (let k = from | 0, end = to | 0; k < end; k++) unspoken[k] = tables[opens + k] + tables[closes + k];
    spoken.set(unspoken);
    // The inner edges come in fours, since an iteration costs more than a look-up does.
    for (let edge = 1; edge < last; edge += 4) {
      const a = baseOf(edge) | 0;
      const b = baseOf(edge + 1) | 0;
      const c = baseOf(edge + 2) | 0;
      const d = baseOf(edge + 3) | 0;
      for (let k = from | 0, end = to | 0; k < end; k++)
        spoken[k] += tables[a + k] + tables[b + k] + tables[c + k] + tables[d + k];
    }
  }

  private tabulate(running: (frames: number) => number): Float64Array {
    const table = new Float64Array(STEP * this.stride);
    const { length } = this.observations;
    for (let phase = 0; phase < STEP; phase++) {
      for (let frames = phase, i = this.indexOf(PADDING + phase); frames < table.length - PADDING; frames += STEP) {
        table[i++] = running(Math.min(length, frames));
      }
    }
    return table;
  }

  private indexOf(padded: number): number {
    return (padded % STEP) * this.stride + Math.floor(padded / STEP);
  }

  /** The running log-likelihood under rates that follow from the local ones. */
  private underLocalRates(choose: (local: Rates) => Rates): (frames: number) => number {
    const { observations } = this;
    const { first, length } = observations;
    const running = new Float64Array(length + 1);
    for (let from = 0; from < length; from += BLOCK) {
      const around = observations.count(first + from - BACKGROUND_FRAMES, first + from + BLOCK + BACKGROUND_FRAMES);
      const at = observations.logLikelihood(choose(ratesOf(around, BACKGROUND_PRIOR)));
      const base = running[from] - at(from);
      for (let i = from + 1; i <= Math.min(length, from + BLOCK); i++) running[i] = base + at(i);
    }
    return (frames) => running[frames];
  }
}
