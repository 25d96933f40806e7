// The AudioWorklet of WebAudio capture: a bundle of its own, which posts its input to the main thread.
import { type Block, BLOCK_FRAMES, CHANNELS, PROCESSOR_NAME } from './block.ts';

// TypeScript's DOM library leaves out the worklet's globals.
declare const currentTime: number;
declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: typeof AudioWorkletProcessor): void;

/** The render quantum of the Web Audio specification. */
const QUANTUM_FRAMES = 128;

class CaptureProcessor extends AudioWorkletProcessor {
  #block?: Block;
  #filled = 0;

  process([input]: Float32Array[][]): boolean {
    this.#block ??= {
      channels: Array.from({ length: CHANNELS }, () => new Float32Array(BLOCK_FRAMES)),
      contextTime: currentTime,
    };
    const { channels } = this.#block;
    // An input with nothing playing has no channels.
    for (let i = 0; i < input.length; i++) channels[i].set(input[i], this.#filled);
    this.#filled += QUANTUM_FRAMES;
    if (this.#filled === BLOCK_FRAMES) {
      this.port.postMessage(
        this.#block,
        channels.map(({ buffer }) => buffer),
      );
      this.#block = undefined;
      this.#filled = 0;
    }
    return true;
  }
}

registerProcessor(PROCESSOR_NAME, CaptureProcessor);
