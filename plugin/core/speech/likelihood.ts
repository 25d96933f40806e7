// The log-likelihood ratio of the speech around a line: under the timing model, against a process that knows only how
// talkative the surrounding minute is. It is a sum over frames, so running sums give it with one look-up for each edge
// of a zone. Frames that were not heard add nothing.
import { FRAME_SECONDS } from './activity.ts';
import { LONGEST, type Line } from './lines.ts';
import { ratesOf, type Observations } from './observations.ts';
import { END_EDGES, START_EDGES, type TimingModel } from './timing-model.ts';

/** Frames from one searched offset to the next. A longer step is faster, and blurs the onsets. */
export const STEP = 3;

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
  private readonly tables: Float32Array[];

  constructor(
    readonly observations: Observations,
    model: TimingModel,
  ) {
    const { length } = observations;
    this.stride = Math.ceil((length + 2 * PADDING) / STEP) + 1;
    const background = this.background();
    const running = [
      (i: number) => background[i],
      ...model.map((rates) => observations.logLikelihood(rates)),
      (i: number) => background[i],
    ];
    this.tables = running.slice(1).map((after, edge) => {
      const table = new Float32Array(STEP * this.stride);
      for (let padded = 0; padded < table.length; padded++) {
        const i = Math.max(0, Math.min(length, padded - PADDING));
        table[this.indexOf(padded)] = running[edge](i) - after(i);
      }
      return table;
    });
  }

  /**
   * Scores a line at offsets of `offset`, `offset` + STEP, … frames: into `spoken` if it is spoken there, and into
   * `unspoken` if all of it is like the gap between two lines.
   */
  scan(zones: Zones, offset: number, spoken: Float64Array, unspoken: Float64Array): void {
    const { tables, observations } = this;
    const last = zones.length - 1;
    const shift = offset - observations.first;
    const from = Math.max(0, Math.ceil(-(zones[last] + shift) / STEP));
    const to = Math.min(spoken.length, Math.ceil((observations.length - zones[0] - shift) / STEP));
    const add = (edge: number) => {
      const table = tables[edge];
      const base = this.indexOf(zones[edge] + shift + from * STEP + PADDING) - from;
      for (let k = from; k < to; k++) spoken[k] += table[base + k];
    };
    spoken.fill(0);
    add(0);
    add(last);
    // The first zone and the last have the same rates, so these two edges alone score the line as one gap.
    unspoken.set(spoken);
    for (let edge = 1; edge < last; edge++) add(edge);
  }

  private indexOf(padded: number): number {
    return (padded % STEP) * this.stride + Math.floor(padded / STEP);
  }

  /** The running log-likelihood under the local rates. */
  private background(): Float64Array {
    const { observations } = this;
    const { first, length } = observations;
    const running = new Float64Array(length + 1);
    for (let from = 0; from < length; from += BLOCK) {
      const around = observations.count(first + from - BACKGROUND_FRAMES, first + from + BLOCK + BACKGROUND_FRAMES);
      const at = observations.logLikelihood(ratesOf(around, BACKGROUND_PRIOR));
      const base = running[from] - at(from);
      for (let i = from + 1; i <= Math.min(length, from + BLOCK); i++) running[i] = base + at(i);
    }
    return running;
  }
}
