export const PROCESSOR_NAME = 'douki-capture';

/**
 * Frames in a block: 16 render quanta, or 43 ms at 48 kHz. Chosen, not measured. Each block is a message and a reading
 * of the element's clock, so smaller costs main-thread time and larger gives fewer readings.
 */
export const BLOCK_FRAMES = 2048;

/** The engine mixes left and right itself, since WebAudio would let an inverted one cancel the other. */
export const CHANNELS = 2;

/** Audio on its way from the audio thread. */
export interface Block {
  channels: Float32Array<ArrayBuffer>[];
  /** When its first sample was rendered, on the AudioContext's clock. */
  contextTime: number;
}
