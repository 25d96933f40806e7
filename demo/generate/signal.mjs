// The few pieces of signal processing that the voice and the band share.

export const RATE = 44100;
export const TAU = 2 * Math.PI;

/** Seeded numbers in [0, 1), so that every run makes the same song and the same pictures. */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Rises from 0 to 1 as `x` does, with no corner at either end. */
export function ease(x) {
  const clamped = Math.min(1, Math.max(0, x));
  return clamped * clamped * (3 - 2 * clamped);
}

export const silence = (seconds) => [0, 1].map(() => new Float32Array(Math.round(seconds * RATE)));

/** Adds `sampleAt(secondsSinceStart)` to a stereo track. `pan` runs from -1 (left) to 1. */
export function play([left, right], { start, seconds, gain, pan = 0 }, sampleAt) {
  const first = Math.round(start * RATE);
  const count = Math.min(Math.round(seconds * RATE), left.length - first);
  const angle = ((pan + 1) * Math.PI) / 4;
  const [toLeft, toRight] = [gain * Math.cos(angle), gain * Math.sin(angle)];
  const fadeSamples = 0.01 * RATE;
  for (let at = 0; at < count; at++) {
    const sample = sampleAt(at / RATE) * Math.min(1, (count - at) / fadeSamples);
    left[first + at] += sample * toLeft;
    right[first + at] += sample * toRight;
  }
}

/** A source of noise around `centre` Hz; a higher `sharpness` makes the band narrower. */
export function noise(centre, sharpness, seed) {
  const random = seededRandom(seed);
  const omega = (TAU * centre) / RATE;
  const alpha = Math.sin(omega) / (2 * sharpness);
  const feedback = 2 * Math.cos(omega);
  let [x1, x2, y1, y2] = [0, 0, 0, 0];
  return () => {
    const x = 2 * random() - 1;
    const y = (alpha * (x - x2) + feedback * y1 - (1 - alpha) * y2) / (1 + alpha);
    [x2, x1, y2, y1] = [x1, x, y1, y];
    return y;
  };
}

/** Adds a room to a stereo track, in place: damped combs in parallel, then all-passes to thicken the echoes. */
export function addReverb(track, amount) {
  track.forEach((dry, channel) => {
    const wet = new Float32Array(dry.length);
    for (const length of [1493, 1747, 1979, 2203, 2417, 2671]) {
      const delay = new Float32Array(length + 37 * channel);
      let damped = 0;
      for (let at = 0; at < dry.length; at++) {
        const echo = delay[at % delay.length];
        damped += 0.55 * (echo - damped);
        delay[at % delay.length] = dry[at] + 0.78 * damped;
        wet[at] += echo / 6;
      }
    }
    for (const length of [557, 331, 113]) {
      const delay = new Float32Array(length + 11 * channel);
      for (let at = 0; at < dry.length; at++) {
        const echo = delay[at % delay.length];
        const fed = wet[at] + 0.6 * echo;
        delay[at % delay.length] = fed;
        wet[at] = echo - 0.6 * fed;
      }
    }
    wet.forEach((sample, at) => (dry[at] += amount * sample));
  });
  return track;
}

/** Sums stereo tracks of one length, and scales the sum to leave headroom for the encoder. */
export function mix(tracks, peak = 0.8) {
  const sum = [0, 1].map((channel) =>
    tracks[0][channel].map((_, at) => tracks.reduce((total, track) => total + track[channel][at], 0)),
  );
  const loudest = Math.max(...sum.map((channel) => channel.reduce((most, x) => Math.max(most, Math.abs(x)), 0)));
  return sum.map((channel) => channel.map((sample) => (sample * peak) / loudest));
}

/** The track as interleaved 32-bit floats, which ffmpeg reads as `f32le`. */
export function interleave([left, right]) {
  const samples = Float32Array.from({ length: 2 * left.length }, (_, at) => (at % 2 ? right : left)[at >> 1]);
  return new Uint8Array(samples.buffer);
}
