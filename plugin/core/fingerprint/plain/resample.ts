import type { Kernel, Workspace } from '../kernel.ts';
import { THIRD_BAND_LEAD } from '../low-pass.ts';

export function downmix(channels: readonly Float32Array[], from: number, mono: Float32Array): void {
  const parts = channels.map((channel) => channel.subarray(from, from + mono.length));
  if (parts.length === 1) return mono.set(parts[0]);
  for (let i = 1; i < parts.length; i++)
    mix(i > 1 ? mono : parts[0], parts[i], i === parts.length - 1 ? 1 / parts.length : 1, mono);
}

/** Unrolled, because an iteration costs more than a sample does. */
function mix(a: Float32Array, b: Float32Array, gain: number, out: Float32Array): void {
  let i = 0;
  for (const end = out.length - 3; i < end; i += 4) {
    const first = a[i] + b[i];
    const second = a[i + 1] + b[i + 1];
    const third = a[i + 2] + b[i + 2];
    const fourth = a[i + 3] + b[i + 3];
    out[i] = gain * first;
    out[i + 1] = gain * second;
    out[i + 2] = gain * third;
    out[i + 3] = gain * fourth;
  }
  for (; i < out.length; i++) out[i] = gain * (a[i] + b[i]);
}

export function createResampler({
  input,
  filter,
  signal,
}: Workspace): Pick<Kernel, 'halve' | 'resample' | 'decimateByThree'> {
  function halve(count: number): void {
    for (let i = 0; i < count; i++) input[i] = 0.5 * (input[2 * i] + input[2 * i + 1]);
  }

  /** The filter in transposed form: each sample is read once, and added to the 13 outputs that are under way. */
  function decimateByThree(to: number, count: number): void {
    const w0 = filter[THIRD_BAND_LEAD];
    const w1 = filter[THIRD_BAND_LEAD + 1];
    const w2 = filter[THIRD_BAND_LEAD + 2];
    const w4 = filter[THIRD_BAND_LEAD + 4];
    const w5 = filter[THIRD_BAND_LEAD + 5];
    const w7 = filter[THIRD_BAND_LEAD + 7];
    const w8 = filter[THIRD_BAND_LEAD + 8];
    const w10 = filter[THIRD_BAND_LEAD + 10];
    const w11 = filter[THIRD_BAND_LEAD + 11];
    const w13 = filter[THIRD_BAND_LEAD + 13];
    const w14 = filter[THIRD_BAND_LEAD + 14];
    const w16 = filter[THIRD_BAND_LEAD + 16];
    const w17 = filter[THIRD_BAND_LEAD + 17];
    const w19 = filter[THIRD_BAND_LEAD + 19];
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    let s4 = 0;
    let s5 = 0;
    let s6 = 0;
    let s7 = 0;
    let s8 = 0;
    let s9 = 0;
    let s10 = 0;
    let s11 = 0;
    let s12 = 0;
    for (let i = -12, at = 0; i < count; i++, at += 3) {
      const p = input[at];
      const q = input[at + 2];
      const sum = s12 + w17 * p + w19 * q;
      s12 = s11 + w14 * p + w16 * q;
      s11 = s10 + w11 * p + w13 * q;
      s10 = s9 + w8 * p + w10 * q;
      s9 = s8 + w5 * p + w7 * q;
      s8 = s7 + w2 * p + w4 * q;
      s7 = s6 + w1 * p + w1 * q;
      s6 = s5 + w4 * p + w2 * q;
      s5 = s4 + w7 * p + w5 * q;
      s4 = s3 + w10 * p + w8 * q;
      s3 = s2 + w13 * p + w11 * q;
      s2 = s1 + w16 * p + w14 * q;
      s1 = w19 * p + w17 * q;
      if (i >= 0) signal[to + i] = sum + w0 * input[at - 17];
    }
  }

  function resample(
    to: number,
    count: number,
    first: number,
    ratio: number,
    origin: number,
    taps: number,
    phases: number,
  ): void {
    for (let i = 0; i < count; i++) {
      const position = (first + i) * ratio;
      const whole = Math.floor(position);
      let at = (whole - origin) | 0;
      let tap = (((position - whole) * phases) | 0) * taps;
      let even = 0;
      let odd = 0;
      for (const end = at + taps; at < end; at += 4, tap += 4) {
        even += input[at] * filter[tap] + input[at + 2] * filter[tap + 2];
        odd += input[at + 1] * filter[tap + 1] + input[at + 3] * filter[tap + 3];
      }
      signal[to + i] = even + odd;
    }
  }

  return { halve, resample, decimateByThree };
}
