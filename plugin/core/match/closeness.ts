// How far from its stored place a section's peak is heard, as probability densities.

/** Beyond this, a heard peak is another peak. */
export const REACH = { frames: 2.5, bins: 1 };

/** What a hit on a faint, a clear and a strong peak is worth: a stored peak was strong, and tends to stay so. */
export const SALIENCE = [1, 3, 8];

const TABLE_SIZE = 64;

/** Most peaks land within rounding of their place, and noise pushes a few further: a mix of two bell curves. */
function bells(reach: number, narrow: number, wide: number, wideShare: number): Float32Array {
  const bell = (x: number, spread: number) => Math.exp(-0.5 * (x / spread) ** 2) / (spread * Math.sqrt(2 * Math.PI));
  return Float32Array.from({ length: TABLE_SIZE + 1 }, (_, i) => {
    const x = ((i + 0.5) * reach) / TABLE_SIZE;
    return (1 - wideShare) * bell(x, narrow) + wideShare * bell(x, wide);
  });
}

const IN_TIME = bells(REACH.frames, 0.4, 1.1, 0.3);
const IN_FREQUENCY = bells(REACH.bins, 0.2, 0.45, 0.25);

export const nearInTime = (frames: number): number => IN_TIME[(Math.abs(frames) * (TABLE_SIZE / REACH.frames)) | 0];
export const nearInFrequency = (bins: number): number => IN_FREQUENCY[(Math.abs(bins) * (TABLE_SIZE / REACH.bins)) | 0];
