// A channel that was wired the wrong way round cancels the others in a mono mix. Each channel is compared with the sum
// of those before it, by its opposition: -2xy / (x² + y²), which is 1 for an inverted copy, -1 for a copy, and 0 for
// another sound or a much quieter one.
import type { Range } from '../time/ranges.ts';

/** Samples a second that are looked at: enough for a steady estimate, at a hundredth of the cost of mixing. */
const PROBE_RATE = 500;
/** The opposition that turns a channel round in a moment, 20 dB of cancelling, and the samples to see it in. */
const OUTRIGHT = { opposition: 0.98, probes: 32 };
/**
 * The same for lasting opposition, as in real stereo with one side inverted: the difference is three times as strong
 * as the sum, over two seconds. A judgement. Less would turn round wide stereo, and so change its fingerprint.
 */
const LASTING = { opposition: 0.5, probes: 2 * PROBE_RATE };
/** Seconds in which the past fades to a third. Longer lets a passing effect by, and is slower to follow a change. */
const MEMORY = 5;
/** Seconds that are judged at a time. */
const RUN = 0.5;

/** Follows one stream of audio. */
export class Polarity {
  private signs: number[] = [];
  private past: { cross: number; energy: number; probes: number }[] = [];

  /** The channels with those that cancel turned round. Ordinary audio comes back as it is, with nothing copied. */
  align(channels: readonly Float32Array[], sampleRate: number): readonly Float32Array[] {
    if (channels.length < 2) return channels;
    const aligned = [...channels];
    for (const { start, end, signs } of this.runs(channels, channels[0].length, sampleRate)) {
      for (let k = 1; k < channels.length; k++) {
        if (signs[k] > 0) continue;
        if (aligned[k] === channels[k]) aligned[k] = channels[k].slice();
        for (let i = start, samples = aligned[k]; i < end; i++) samples[i] = -samples[i];
      }
    }
    return aligned;
  }

  /** The sign to give each channel, for one run of samples after another. Sample `i` is at `i * stride`. */
  *runs(channels: readonly Float32Array[], length: number, sampleRate: number, stride = 1) {
    if (this.signs.length !== channels.length) {
      this.signs = channels.map(() => 1);
      this.past = channels.map(() => ({ cross: 0, energy: 0, probes: 0 }));
    }
    const step = sampleRate / PROBE_RATE;
    for (let start = 0, end; start < length; start = end) {
      end = Math.min(length, start + Math.ceil(RUN * sampleRate));
      for (let k = 1; k < channels.length; k++) {
        const { cross, energy, probes } = this.probe(channels, k, { start, end }, step, stride);
        if (energy > 0 && energy < Infinity) this.judge(k, cross, energy, probes);
      }
      yield { start, end, signs: this.signs };
    }
  }

  /** Compares channel `k` with the sum of those before it, about every `step` samples. */
  private probe(channels: readonly Float32Array[], k: number, { start, end }: Range, step: number, stride: number) {
    const { signs } = this;
    let cross = 0;
    let energy = 0;
    let probes = 0;
    for (let i = start, n = 1; i < end; n++) {
      const sample = channels[k][i * stride];
      let sum = 0;
      for (let j = 0; j < k; j++) sum += signs[j] * channels[j][i * stride];
      cross += sum * sample;
      energy += sum * sum + sample * sample;
      if (sample) probes++;
      // Uneven steps, or a steady tone would always be met at one phase.
      i += Math.ceil(step * (0.5 + (n * 0.618 - Math.floor(n * 0.618))));
    }
    return { cross, energy, probes };
  }

  private judge(k: number, cross: number, energy: number, probes: number): void {
    const past = this.past[k];
    const isOutright = (seen: typeof past, sign: number) =>
      seen.probes >= OUTRIGHT.probes && (-2 * sign * seen.cross) / seen.energy > OUTRIGHT.opposition;
    const kept = isOutright({ cross, energy, probes }, this.signs[k]) ? 0 : Math.exp(-probes / PROBE_RATE / MEMORY);
    past.cross = kept * past.cross + cross;
    past.energy = kept * past.energy + energy;
    past.probes = kept * past.probes + probes;
    const opposition = (-2 * past.cross) / past.energy;
    if (isOutright(past, 1) || (past.probes >= LASTING.probes && opposition > LASTING.opposition)) this.signs[k] = -1;
    else if (opposition < 0) this.signs[k] = 1;
  }
}
