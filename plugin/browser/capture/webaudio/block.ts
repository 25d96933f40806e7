export const PROCESSOR_NAME = 'douki-capture';

/** Frames in a block: about 40 ms. Each is a message, and a reading of the element's clock. */
export const BLOCK_FRAMES = 2048;

/** Mono audio on its way from the audio thread. */
export interface Block {
  samples: Float32Array<ArrayBuffer>;
  /** When its first sample was rendered, on the AudioContext's clock. */
  contextTime: number;
}
