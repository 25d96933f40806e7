// A small synthetic series. As in television, its episodes share an opening, reuse their score, and can be dubbed.
import { music, seededRandom } from './music.js';

export const RATE = 8000;
export const OPENING_SECONDS = 40;
const SCENE_SECONDS = 45;

const index = (seconds) => Math.round(seconds * RATE);

/** Adds syllables: gliding harmonics under two formants, with short gaps between them. */
export function addVoice(samples, seed, from, to) {
  const random = seededRandom(seed);
  for (let time = from; time < to - 0.25;) {
    const length = index(0.12 + 0.12 * random());
    const [pitch, glide] = [110 + 120 * random(), 0.3 * random() - 0.15];
    const formants = [300 + 600 * random(), 1200 + 1800 * random()];
    for (let hertz = pitch; hertz < 3300; hertz += pitch) {
      const gain = formants.reduce((sum, formant) => sum + 0.12 / (1 + ((hertz - formant) / 200) ** 2), 0.01);
      for (let i = 0, first = index(time); i < length; i++) {
        const phase = (2 * Math.PI * hertz * i * (1 + (glide * i) / length / 2)) / RATE;
        samples[first + i] += gain * Math.sin((Math.PI * i) / length) * Math.sin(phase);
      }
    }
    time += length / RATE + 0.04 * random();
  }
  return samples;
}

/** A clip is `{ samples, lines }`. */
export const clipOf = (samples, lines = []) => ({ samples, lines });

/** Dialogue over a piece of the score, or alone if `piece` is null. Another `language` is a dub. */
export function scene(seed, piece, { language = 0, seconds = SCENE_SECONDS } = {}) {
  const random = seededRandom(seed);
  const samples =
    piece === null ? new Float32Array(index(seconds)) : music(500 + piece, seconds, RATE).map((x) => x / 5);
  const lines = [];
  for (let start = 2 + 2 * random(); start < seconds - 5;) {
    const end = start + 1.5 + 1.5 * random();
    addVoice(samples, 1e6 * language + 100 * seed + lines.length, start, end);
    lines.push({ start, end, text: `scene ${seed} line ${lines.length}` });
    start = end + 0.5 + 3 * random();
  }
  return clipOf(samples, lines);
}

export const opening = clipOf(
  music(499, OPENING_SECONDS, RATE),
  Array.from({ length: 7 }, (_, i) => ({ start: 3 + 5 * i, end: 7 + 5 * i, text: `opening line ${i}` })),
);

export function joinClips(clips) {
  const samples = new Float32Array(clips.reduce((sum, clip) => sum + clip.samples.length, 0));
  const lines = [];
  let at = 0;
  for (const clip of clips) {
    samples.set(clip.samples, at);
    lines.push(...clip.lines.map((line) => ({ ...line, start: line.start + at / RATE, end: line.end + at / RATE })));
    at += clip.samples.length;
  }
  return clipOf(samples, lines);
}

/** An episode's clips, almost seven minutes: a scene, the opening, and more scenes. `pieces` has one for each scene. */
export function episodeClips(number, pieces, options) {
  const [first, ...rest] = pieces.map((piece, i) => scene(20 * number + i, piece, options));
  return [first, opening, ...rest];
}

/** The piece of music under each scene of three episodes. Each has the same one straight after the opening. */
export const SCORES = {
  1: [0, 1, null, 2, 3, null, 4, 5],
  2: [2, 1, 0, null, 5, 4, null, 3],
  3: [4, 1, 3, 0, null, 2, 5, null],
};
