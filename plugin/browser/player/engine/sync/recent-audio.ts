import { SAMPLE_RATE } from '../../../../core/fingerprint/grid.ts';
import { Polarity } from '../../../../core/fingerprint/polarity.ts';
import type { PcmChunk } from '../../../../core/fingerprint/types.ts';
import { AudioBacklog } from '../../../../core/match/landmarks/audio-backlog.ts';
import type { TimeRange } from '../../../../core/time/ranges.ts';

/** Seconds that are kept: the 600 that hls.js buffers at most, and some before the playhead. 11.5 MB at 8 kHz. */
const KEPT_SECONDS = 720;
/** Seconds by which a chunk may miss the end of the last one and still continue it. */
const CONTIGUOUS = 0.001;

/** The latest audio, mono and at telephone quality, for a listener that has yet to be loaded. */
export class RecentAudio {
  readonly #backlog = new AudioBacklog();
  readonly #polarity = new Polarity();
  /** The input samples that did not fill an output sample, and where they end. */
  #rest = { sum: 0, count: 0, sampleRate: 0, end: NaN };

  /** Every viewer pays for this, so it decimates with a plain moving average. */
  push({ channels, sampleRate, time, tempo = 1 }: PcmChunk): void {
    const { length } = channels[0];
    const factor = Math.max(1, Math.floor(sampleRate / SAMPLE_RATE));
    const continues = sampleRate === this.#rest.sampleRate && Math.abs(time - this.#rest.end) < CONTIGUOUS;
    const { sum, count } = continues ? this.#rest : { sum: 0, count: 0 };
    const whole = Math.floor((count + length) / factor);
    const samples = new Float32Array(whole + 1);
    samples[0] = sum;
    const gain = 1 / (factor * channels.length);
    for (const channel of this.#polarity.align(channels, sampleRate)) {
      for (let out = 0, i = 0; out <= whole; out++) {
        let total = 0;
        for (const end = Math.min(length, (out + 1) * factor - count); i < end; i++) total += channel[i];
        samples[out] += gain * total;
      }
    }
    const step = tempo / sampleRate;
    this.#rest = { sum: samples[whole], count: (count + length) % factor, sampleRate, end: time + length * step };
    const centre = time + ((factor - 1) / 2 - count) * step;
    this.#backlog.add({ channels: [samples.subarray(0, whole)], sampleRate: sampleRate / factor, time: centre, tempo });
    while (this.#backlog.seconds > KEPT_SECONDS) this.#backlog.take();
  }

  forget(range: TimeRange): void {
    this.#backlog.forget(range);
  }

  /** Gives up the audio, oldest first, a fraction of a second at a time. */
  *drain(): Generator<PcmChunk> {
    for (let piece; (piece = this.#backlog.take());) {
      const { samples, ...timing } = piece;
      yield { ...timing, channels: [new Float32Array(samples).map((sample) => sample / 0x8000)] };
    }
  }
}

export const ALL_TIME: TimeRange = { start: -Infinity, end: Infinity };
