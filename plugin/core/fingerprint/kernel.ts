import { BINS, FFT_SIZE } from './grid.ts';

/** Zeros on either side of a spectrogram row, so that a neighbourhood needs no bounds check. */
export const ROW_PADDING = 32;
export const ROW = BINS + 2 * ROW_PADDING;

/** What one call can take. Longer calls waste less on their margins and miss the cache more. */
export const MAX_ROWS = 352;
export const MAX_INPUT = 1 << 18;
export const MAX_SIGNAL = 1 << 16;
export const MAX_FILTER = 1 << 14;
/** Neighbouring peaks are at least 3 frames or 4 bins apart. */
export const MAX_PEAKS = Math.ceil(MAX_ROWS / 3) * (BINS / 4);

/** The arrays that a kernel works in, with their lengths. */
export const WORKSPACE = {
  /** Mono samples at their native rate. */
  input: MAX_INPUT,
  /** One row of taps for each phase. */
  filter: MAX_FILTER,
  /** Samples at 8 kHz. */
  signal: MAX_SIGNAL,
  /** Where in `signal` each row's window starts. */
  starts: MAX_ROWS,
  window: FFT_SIZE,
  /** Twiddle factors: cos and -sin of FFT_SIZE equally spaced angles. */
  twiddles: 2 * FFT_SIZE,
  /** The spectrogram: a row for each frame. */
  power: MAX_ROWS * ROW,
  /** The peaks found, as in a PeakBatch. */
  frames: MAX_PEAKS,
  bins: MAX_PEAKS,
  grades: MAX_PEAKS,
  /** The power of each row, as in a PeakBatch. */
  energies: MAX_ROWS,
};

export type Workspace = Record<keyof typeof WORKSPACE, Float32Array>;

/** The inner loops of the analysis. They keep nothing between calls, so every stream shares one kernel. */
export interface Kernel {
  readonly workspace: Workspace;
  /** Writes the mean of the channels, from sample `from` on, into `mono`. */
  downmix(channels: readonly Float32Array[], from: number, mono: Float32Array): void;
  /** input → input: the means of `count` pairs of neighbours. */
  halve(count: number): void;
  /**
   * input → signal, from `to` on. Output i is the filter laid on the input from position (first + i) × ratio - origin.
   * `taps` is a multiple of 8.
   */
  resample(to: number, count: number, first: number, ratio: number, origin: number, taps: number, phases: number): void;
  /** The same at a ratio of 3, with the third-band filter of low-pass.ts. */
  decimateByThree(to: number, count: number): void;
  /** signal → power. */
  transform(rows: number): void;
  /** power → frames, bins, grades and energies, for rows [from, to), given the radius of a strong peak. Returns their number. */
  pick(from: number, to: number, strongFrames: number, strongBins: number): number;
}

/** Makes a workspace from an allocator, with its constant tables filled in. */
export function createWorkspace(allocate: (length: number, name: keyof Workspace) => Float32Array): Workspace {
  const entries = Object.entries(WORKSPACE).map(([name, length]) => [name, allocate(length, name as keyof Workspace)]);
  const workspace = Object.fromEntries(entries) as Workspace;
  for (let i = 0; i < FFT_SIZE; i++) {
    const angle = (2 * Math.PI * i) / FFT_SIZE;
    workspace.window[i] = 0.5 - 0.5 * Math.cos(angle);
    workspace.twiddles[2 * i] = Math.cos(angle);
    workspace.twiddles[2 * i + 1] = -Math.sin(angle);
  }
  return workspace;
}
