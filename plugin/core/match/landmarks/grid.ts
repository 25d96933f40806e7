// The spectrogram of the original Douki's fingerprinter, at its default parameters.

export const SAMPLE_RATE = 22050;
/** Samples from one frame to the next. Frame k, which is a `tcode`, is centred on sample k × HOP. */
export const HOP = 256;
export const FRAMES_PER_SECOND = SAMPLE_RATE / HOP;
/** It looks at the lower half of its 256 bins only: up to 5.5 kHz. */
export const BINS = 128;

/** A peak as one number, which sorts by time. */
export const peakAt = (frame: number, bin: number): number => frame * BINS + bin;
export const frameOf = (peak: number): number => Math.floor(peak / BINS);
export const binOf = (peak: number): number => peak - frameOf(peak) * BINS;

/** A landmark is a pair of peaks: `hcode` holds, from its lowest byte, the earlier's bin, the later's, and the gap. */
export function peaksOfLandmark(tcode: number, hcode: number): number[] {
  const [earlierBin, laterBin, gap] = [hcode & 0xff, (hcode >>> 8) & 0xff, hcode >>> 16];
  return earlierBin < BINS && laterBin < BINS ? [peakAt(tcode - gap, earlierBin), peakAt(tcode, laterBin)] : [];
}

/** How a release plays a section. */
export interface Speed {
  /** Section seconds for each media second. */
  rate: number;
  /** Heard frequency over the section's. */
  pitch: number;
}

const PAL = 25 / (24000 / 1001);

/** The speeds that are searched, each at the cost of the first. NTSC's is near enough to 1 to be found from it. */
export const SPEEDS: readonly Speed[] = [
  { rate: 1, pitch: 1 },
  { rate: PAL, pitch: PAL },
  { rate: PAL, pitch: 1 },
  { rate: 1 / PAL, pitch: 1 / PAL },
  { rate: 1 / PAL, pitch: 1 },
];
