// How speech lies around a line. Speech is taken as a two-state Markov process, whose rates of starting and stopping
// depend on the zone of the line that a moment falls in.

/** Events a second: `rise` while it is silent, and `fall` while someone speaks. */
export interface Rates {
  rise: number;
  fall: number;
}

/** Seconds from a line's start, and then from its end, at which one zone gives way to the next. */
export const START_EDGES = [-0.32, -0.13, 0, 0.1, 0.19, 0.32, 0.6];
export const END_EDGES = [-1.2, -0.6, -0.2, 0.15, 0.5];

/** The rates of each zone, from the gap before a line to the gap after it. */
export type TimingModel = readonly Rates[];

const model = (rises: number[], falls: number[]): TimingModel =>
  rises.map((rise, zone) => ({ rise, fall: falls[zone] }));

/** For the speech detector. */
export const SPOKEN_TIMING = model(
  [0.1, 0.25, 1, 3.8, 6.5, 6, 3.8, 2.2, 0.8, 0.28, 0.2, 0.22, 0.1],
  [1.25, 1.9, 2, 0.9, 0.35, 0.22, 0.2, 0.28, 0.45, 1.2, 1.8, 1.5, 1.25],
);

/** For another track's cues, whose edges are near this file's, but which split, join and skip lines in their own way. */
export const TRACK_TIMING = model(
  [0.03, 0.6, 5, 10, 4, 2, 1, 2, 2, 1, 0.3, 0.1, 0.03],
  [0.8, 1.5, 1.5, 0.3, 0.1, 0.05, 0.05, 0.08, 0.12, 0.4, 5, 3, 0.8],
);
