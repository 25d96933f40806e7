// The spectrogram that every peak is measured on. Released files depend on it: none of this may change.

/** Audio is analysed as mono at this rate: what lies under 4 kHz survives every codec. */
export const SAMPLE_RATE = 8000;
/** Samples under one Hann window. */
export const FFT_SIZE = 512;
/** Samples from one frame to the next. Frame k is centred on sample k × HOP. */
export const HOP = 128;
/** Stored frequencies are in steps of half a bin. */
export const STEPS_PER_BIN = 2;

export const BINS = FFT_SIZE / 2;
export const FRAMES_PER_SECOND = SAMPLE_RATE / HOP;
export const HERTZ_PER_BIN = SAMPLE_RATE / FFT_SIZE;
