// A singer: harmonics of the note, weighted by resonances that glide from consonant to vowel, plus bursts of noise.
import { ease, noise, play, RATE, TAU } from './signal.mjs';

/** The first three resonances of the mouth, in Hz. */
const VOWELS = {
  a: [880, 1400, 2900],
  i: [360, 2750, 3400],
  u: [400, 1400, 2800],
  e: [560, 2250, 3000],
  o: [520, 900, 2900],
};
const BANDWIDTHS = [170, 200, 280];
const STRENGTHS = [1, 0.75, 0.45];

const LIPS = [280, 1000, 2500];
const TEETH = [300, 1800, 2900];
const PALATE = [300, 2600, 3300];

/** A consonant comes in the `seconds` before the beat, with so much of the voice left, and maybe a hiss (Hz, gain). */
const CONSONANTS = {
  '': { seconds: 0.02, voiced: 0.75 },
  m: { seconds: 0.06, voiced: 0.45, mouth: LIPS },
  n: { seconds: 0.06, voiced: 0.45, mouth: TEETH },
  r: { seconds: 0.03, voiced: 0.3, mouth: TEETH },
  y: { seconds: 0.06, voiced: 0.7, mouth: PALATE },
  w: { seconds: 0.06, voiced: 0.6, mouth: LIPS },
  g: { seconds: 0.045, voiced: 0.15, mouth: PALATE, hiss: [2200, 0.2] },
  d: { seconds: 0.045, voiced: 0.15, mouth: TEETH, hiss: [3800, 0.15] },
  z: { seconds: 0.06, voiced: 0.25, mouth: TEETH, hiss: [6500, 0.2], held: true },
  j: { seconds: 0.06, voiced: 0.25, mouth: PALATE, hiss: [4000, 0.25], held: true },
  k: { seconds: 0.06, voiced: 0, hiss: [2200, 0.55] },
  t: { seconds: 0.06, voiced: 0, mouth: TEETH, hiss: [4200, 0.4] },
  h: { seconds: 0.06, voiced: 0, hiss: [3000, 0.18], held: true },
  f: { seconds: 0.06, voiced: 0, hiss: [1400, 0.22], held: true },
  s: { seconds: 0.085, voiced: 0, hiss: [7000, 0.3], held: true },
  ts: { seconds: 0.075, voiced: 0, hiss: [6500, 0.3], held: true },
  sh: { seconds: 0.085, voiced: 0, mouth: PALATE, hiss: [4200, 0.35], held: true },
  ch: { seconds: 0.07, voiced: 0, mouth: PALATE, hiss: [4500, 0.35], held: true },
};

const HARMONICS = 14;
/** Samples between updates of the harmonics' levels: short enough that no step is heard. */
const CONTROL_PERIOD = 32;
const LEAD_IN = 0.1;
const BURST = 0.025;

const soundsOf = ({ text }) => ({
  consonant: CONSONANTS[text.trim().slice(0, -1)],
  vowel: VOWELS[text.trim().at(-1)],
});

/** What the singer aims for at `time`; the voice follows with a lag, which joins the syllables. */
function aimAt(syllables, time) {
  const syllable = syllables.findLast((next) => time >= next.start - soundsOf(next).consonant.seconds);
  const { consonant, vowel } = soundsOf(syllable ?? syllables[0]);
  if (!syllable) return { level: 0, mouth: vowel, frequency: syllables[0].frequency * 0.97 };
  const held = time - syllable.start;
  if (held < 0) return { level: consonant.voiced, mouth: consonant.mouth ?? vowel, frequency: syllable.frequency };
  const vibrato = 0.014 * ease((held - 0.18) / 0.3) * Math.sin(TAU * 5.4 * held);
  const release = ease((syllables.at(-1).end + 0.05 - time) / 0.25);
  return {
    level: (1 - 0.18 * ease(held / 0.6)) * release,
    mouth: vowel,
    frequency: syllable.frequency * (1 + vibrato),
  };
}

function harmonicLevels(frequency, mouth) {
  const levels = Array.from({ length: HARMONICS }, (_, index) => {
    const hertz = frequency * (index + 1);
    const resonance = mouth.reduce(
      (sum, centre, at) => sum + STRENGTHS[at] / (1 + ((hertz - centre) / BANDWIDTHS[at]) ** 2),
      0,
    );
    return (resonance + (index ? 0.02 : 0.4)) / (index + 1) ** 0.75;
  });
  const loudness = Math.hypot(...levels);
  return levels.map((level) => level / loudness);
}

/** Sings one line into a stereo track. `detune` is a ratio, for doubling the voice. */
export function sing(track, syllables, { gain, pan = 0, detune = 1, delay = 0 }) {
  const start = syllables[0].start - LEAD_IN;
  let { level, mouth, frequency } = aimAt(syllables, start);
  let aim, levels;
  let phase = 0;
  let count = 0;
  play(track, { start: start + delay, seconds: syllables.at(-1).end - start + 0.1, gain, pan }, (elapsed) => {
    if (count++ % CONTROL_PERIOD === 0) {
      aim = aimAt(syllables, start + elapsed);
      mouth = mouth.map((centre, at) => centre + 0.035 * (aim.mouth[at] - centre));
      levels = harmonicLevels(frequency, mouth);
    }
    level += (aim.level - level) / (0.011 * RATE);
    frequency += (aim.frequency - frequency) / (0.018 * RATE);
    phase += (TAU * frequency * detune) / RATE;
    return level * levels.reduce((sum, weight, index) => sum + weight * Math.sin(phase * (index + 1)), 0);
  });

  syllables.forEach((syllable, index) => {
    const { hiss, held, seconds: length } = soundsOf(syllable).consonant;
    if (!hiss) return;
    const seconds = held ? length : BURST;
    const air = noise(hiss[0], 2, index + 1);
    const note = { start: syllable.start + delay - seconds + 0.005, seconds, gain: 2 * gain * hiss[1], pan };
    play(track, note, (elapsed) => air() * Math.sin((Math.PI * elapsed) / seconds));
  });
}
