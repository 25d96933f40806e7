/** How far a peak stands out: the widest neighbourhood of the spectrogram in which nothing is higher. */
export const FAINT = 0;
export const CLEAR = 1;
export const STRONG = 2;

/** A neighbourhood: this many frames and bins on either side. */
export interface Radius {
  frames: number;
  bins: number;
}

/** About 400 peaks a second: dense enough that a song's peaks are among them even under speech. */
export const FAINT_RADIUS: Radius = { frames: 2, bins: 3 };
/** About 90 peaks a second: as many as can be paired and looked up cheaply. */
export const CLEAR_RADIUS: Radius = { frames: 5, bins: 7 };
/** About 29 peaks a second, which is what a section stores: 6 KB for a song. */
export const STRONG_RADIUS: Radius = { frames: 8, bins: 12 };

/** The power of a sine at -109 dBFS, just above 16-bit dither. Anything lower is silence. */
export const POWER_FLOOR = 2e-7;

/** A frame's power is summed from this bin, 125 Hz, since rumble would hide the pauses in speech. A multiple of 8. */
export const LOWEST_ENERGY_BIN = 8;

/** Fractions of a frame or bin come in this many steps, so that sums with them are exact wherever a batch starts. */
export const FRACTIONS = 256;

/** The peaks of frames [from, to), in order of frame. The arrays are reused once the receiver returns. */
export interface PeakBatch {
  from: number;
  to: number;
  count: number;
  /** Counted from `from`, with a fraction within half a frame. */
  frames: Float32Array;
  /** With a fraction. */
  bins: Float32Array;
  grades: Float32Array;
  /** The power of each frame, from `from` on. */
  energies: Float32Array;
}
