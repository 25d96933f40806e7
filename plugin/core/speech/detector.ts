// PCM → speech probability and loudness. This is the only way to the network's weights, so load it late, and only for audio.
import { kernelFor } from '../fingerprint/load-kernel.ts';
import { FrameAnalyser } from '../fingerprint/frame-analyser.ts';
import { FrameStream } from '../fingerprint/frame-stream.ts';
import type { Range, TimeRange } from '../time/ranges.ts';
import type { PcmChunk } from '../fingerprint/types.ts';
import { createFrames, FRAME_SECONDS, SpeechActivity, type Frames } from './activity.ts';
import { AutomaticGain } from './vad/gain.ts';
import { CONTEXT, FRAME } from './vad/layout.ts';
import { createState, networkFor } from './vad/network.ts';

/** Runs of audio whose state is kept, in case they go on. A run that lost it takes a few frames to settle. */
const MAX_RUNS = 16;

export interface SpeechDetectorOptions {
  /** Whether to use WebAssembly where it can run. Default true. */
  wasm?: boolean;
}

interface Batch extends Frames {
  from: number;
}

interface RunState {
  memory: Float32Array;
  gain: AutomaticGain;
}

class SpeechAnalyser extends FrameAnalyser<Batch> {
  readonly capacity: number;

  /** `states` holds the state at the end of each run, by the frame that would come next. */
  constructor(
    sampleRate: number,
    tempo: number,
    private readonly wasm: boolean,
    private readonly states: Map<number, RunState>,
  ) {
    super(sampleRate, tempo, FRAME / tempo, kernelFor(wasm));
    this.capacity = Math.floor((this.maxSignal - CONTEXT - FRAME - 2) / this.hop);
  }

  analyse(from: number, to: number, samples: Float32Array): Batch {
    const { states } = this;
    const network = networkFor(this.wasm);
    const span = this.signalFor(from, to);
    this.resample(samples, span);
    const { signal } = this.kernel.workspace;
    const state = states.get(from) ?? { memory: createState(), gain: new AutomaticGain() };
    const frames = createFrames(to - from);
    for (let i = 0; i < to - from; i++) {
      const start = this.signalFor(from + i, to).start - span.start;
      const gain = state.gain.next(signal, start + CONTEXT);
      frames.probabilities[i] = network.step(signal, start, state.memory, gain);
      frames.loudness[i] = network.loudness(gain);
    }
    states.delete(from);
    states.set(to, state);
    for (const oldest of [...states.keys()].slice(0, -MAX_RUNS)) states.delete(oldest);
    return { from, ...frames };
  }

  protected signalFor(from: number, to: number): Range {
    return { start: Math.round(from * this.hop) - CONTEXT, end: Math.round((to - 1) * this.hop) + FRAME };
  }
}

/** Finds speech in audio that arrives in chunks of any rate, size and order. */
export class SpeechDetector {
  /** What was found. It lags `push` by up to 8 s of audio until `drain` is called. */
  readonly activity = new SpeechActivity();
  private readonly stream: FrameStream<Batch>;

  constructor({ wasm = true }: SpeechDetectorOptions = {}) {
    const states = new Map<number, RunState>();
    this.stream = new FrameStream(
      1 / FRAME_SECONDS,
      (sampleRate, tempo) => new SpeechAnalyser(sampleRate, tempo, wasm, states),
      (batch) => this.activity.write(batch.from, batch),
    );
  }

  push(chunk: PcmChunk): void {
    this.stream.push(chunk);
  }

  /** Brings `activity` up to date with everything pushed, and returns it. More audio may follow. */
  drain(): SpeechActivity {
    this.stream.drain();
    return this.activity;
  }

  /** Forgets a range of media time, whose audio was replaced. */
  forget(range: TimeRange): void {
    this.stream.forget(range);
    this.activity.forget(range);
  }
}
