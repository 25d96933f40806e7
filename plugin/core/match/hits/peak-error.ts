// How far from its stored place a section's peak is heard, as probability densities.

/** Beyond this, a heard peak is another peak. Just over two of the wide standard deviations below. */
export const MAX_ERROR = { frames: 2.5, bins: 1 };

/**
 * What a hit on a faint, a clear and a strong peak is worth: a stored peak was strong, and tends to stay so. Tuned on
 * the song corpora.
 */
export const SALIENCE = [1, 3, 8];

/** Entries in each look-up table. */
export const TABLE_SIZE = 64;

/** Most peaks land within rounding of their place, and noise pushes a few further: a mixture of two Gaussians. */
function gaussianMixture(reach: number, narrow: number, wide: number, wideShare: number): Float32Array {
  const gaussian = (x: number, spread: number) =>
    Math.exp(-0.5 * (x / spread) ** 2) / (spread * Math.sqrt(2 * Math.PI));
  return Float32Array.from({ length: TABLE_SIZE + 1 }, (_, i) => {
    const x = ((i + 0.5) * reach) / TABLE_SIZE;
    return (1 - wideShare) * gaussian(x, narrow) + wideShare * gaussian(x, wide);
  });
}

/** The narrow and the wide standard deviation, and the weight of the wide one. Tuned on the song corpora. */
export const IN_TIME = gaussianMixture(MAX_ERROR.frames, 0.4, 1.1, 0.3);
export const IN_FREQUENCY = gaussianMixture(MAX_ERROR.bins, 0.2, 0.45, 0.25);

export const timeErrorDensity = (frames: number): number =>
  IN_TIME[(Math.abs(frames) * (TABLE_SIZE / MAX_ERROR.frames)) | 0];
export const frequencyErrorDensity = (bins: number): number =>
  IN_FREQUENCY[(Math.abs(bins) * (TABLE_SIZE / MAX_ERROR.bins)) | 0];
