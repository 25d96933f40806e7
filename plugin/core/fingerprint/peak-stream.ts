import { Analyser, kernelFor } from './analyser.ts';
import { FrameStream } from './frame-stream.ts';
import { FRAMES_PER_SECOND } from './grid.ts';
import type { PeakBatch, Radius } from './peaks.ts';

/** Chunks of PCM in, batches of peaks out. */
export class PeakStream extends FrameStream<PeakBatch> {
  constructor({ radius, wasm }: { radius: Radius; wasm: boolean }, receive: (peaks: PeakBatch) => void) {
    super(FRAMES_PER_SECOND, (sampleRate, tempo) => new Analyser(sampleRate, tempo, radius, kernelFor(wasm)), receive);
  }
}
