/** A seeded source of numbers in [0, 1). */
export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return ((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32;
  };
}

const SCALE = [0, 2, 4, 5, 7, 9, 11];
const VOICES = [
  { octave: 0, beats: [1, 2, 2], gain: 0.12 },
  { octave: 2, beats: [1, 1, 2, 3], gain: 0.08 },
  { octave: 3, beats: [0.5, 1, 1, 1.5], gain: 0.06 },
];

/** Adds a plucked sine wave that starts at `time`. */
function pluck(samples, sampleRate, { time, length, frequency, gain }) {
  if (frequency > 0.45 * sampleRate) return;
  const first = Math.ceil(time * sampleRate);
  const count = Math.round(length * sampleRate);
  const decay = Math.exp(-4 / count);
  const turn = (2 * Math.PI * frequency) / sampleRate;
  const [cos, sin] = [decay * Math.cos(turn), decay * Math.sin(turn)];
  const ramp = 1 / (0.008 * sampleRate);
  let [x, y] = [gain, 0];
  for (let i = 0; i < count && first + i < samples.length; i++) {
    samples[first + i] += y * Math.min(1, i * ramp, (count - i) * ramp);
    const next = x * cos - y * sin;
    y = x * sin + y * cos;
    x = next;
  }
}

/** Three voices that never repeat. Each seed has its own tune, tempo and tuning, the same at any sample rate. */
export function music(seed, seconds, sampleRate = 48000) {
  const samples = new Float32Array(Math.round(seconds * sampleRate));
  const song = seededRandom(seed);
  const beat = 0.2 + 0.1 * song();
  const root = 80 * 2 ** (0.6 * song());
  for (const { octave, beats, gain } of VOICES) {
    const random = seededRandom(Math.floor(song() * 2 ** 30));
    const pick = (list) => list[Math.floor(random() * list.length)];
    for (let time = 0; time < seconds;) {
      const length = beat * pick(beats);
      const pitch = root * 2 ** (octave + pick(SCALE) / 12);
      for (let partial = 1; partial <= 4; partial++) {
        const level = (gain * (0.4 + random())) / partial;
        pluck(samples, sampleRate, { time, length: length + 0.05, frequency: pitch * partial, gain: level });
      }
      time += length;
    }
  }
  return samples;
}

/** A 16-bit WAV file. */
export function wav(channels, sampleRate) {
  const frameBytes = 2 * channels.length;
  const dataBytes = frameBytes * channels[0].length;
  const bytes = new Uint8Array(44 + dataBytes);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode('RIFF    WAVEfmt '));
  bytes.set(new TextEncoder().encode('data'), 36);
  view.setUint32(4, 36 + dataBytes, true);
  view.setUint32(16, 16, true);
  view.setUint16(20, 1, true);
  view.setUint16(22, channels.length, true);
  view.setUint32(24, sampleRate, true);
  view.setUint32(28, sampleRate * frameBytes, true);
  view.setUint16(32, frameBytes, true);
  view.setUint16(34, 16, true);
  view.setUint32(40, dataBytes, true);
  channels.forEach((samples, channel) => {
    for (let i = 0; i < samples.length; i++) {
      const sample = Math.round(32767 * Math.max(-1, Math.min(1, samples[i])));
      view.setInt16(44 + i * frameBytes + 2 * channel, sample, true);
    }
  });
  return bytes;
}
