// Makes a short episode of synthetic dialogue (eSpeak NG) over quiet music, with the SRT that belongs to it.
import { readFile, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { cached } from './episode.js';
import { music, seededRandom, wav } from './music.js';

/** eSpeak's own. */
export const SPEECH_RATE = 22050;

const SENTENCES = [
  'Who left the lantern burning?',
  'Not me.',
  'Then somebody has been down here since the morning.',
  'Look at the floor.',
  'Those prints are far too small to be the keeper.',
  'Wait!',
  'Did you hear that?',
  'It is only the tide, coming in under the old boat house.',
  'We should go back.',
  'Hold the rope, and do not let go until I call.',
  'All right.',
  'There is a door behind these barrels.',
  'Is it locked?',
  'Give me a moment, and a little more light.',
  'Nobody has opened this in a hundred years.',
  'After you.',
];
const VOICES = ['en-us', 'en-gb+f3'];

/** Each sentence as samples, with no silence around it. */
async function takes() {
  const folder = await cached(
    'speech',
    async (folder) => {
      const { default: espeak } = await import('espeak-ng');
      // The program runs once for each instance, and compiling it is most of the work.
      const program = new WebAssembly.Module(
        await readFile(
          createRequire(import.meta.url)
            .resolve('espeak-ng')
            .replace(/js$/, 'wasm'),
        ),
      );
      const instantiateWasm = (imports, receive) => receive(new WebAssembly.Instance(program, imports));
      for (const [i, text] of SENTENCES.entries()) {
        const { FS } = await espeak({
          instantiateWasm,
          arguments: ['-w', 'take.wav', '-v', VOICES[i % VOICES.length], text],
        });
        await writeFile(join(folder, `${i}.wav`), FS.readFile('take.wav'));
      }
    },
    import.meta.filename,
  );
  const read = async (text, i) => {
    const bytes = new Uint8Array((await readFile(join(folder, `${i}.wav`))).subarray(44));
    const samples = Float32Array.from(new Int16Array(bytes.buffer), (sample) => sample / 65536);
    const isSound = (sample) => Math.abs(sample) > 0.01;
    return { text, samples: samples.slice(samples.findIndex(isSound), samples.findLastIndex(isSound)) };
  };
  return Promise.all(SENTENCES.map(read));
}

const timestamp = (seconds) => new Date(Math.round(1000 * seconds)).toISOString().slice(11, 23).replace('.', ',');

/** Cues as SRT, each `shift` seconds later. */
export const toSrt = (cues, shift = 0) =>
  cues
    .map(({ start, end, text }, i) => `${i + 1}\n${timestamp(start + shift)} --> ${timestamp(end + shift)}\n${text}\n`)
    .join('\n');

/**
 * An episode of `lines` spoken lines, about 3.5 s for each, after `lead` seconds without speech. Each seed is another
 * episode. `breaks` maps a line's index to seconds of music put in before it, and changes nothing else.
 * Gives `{ samples, sampleRate, duration, wav, cues, srt }`. The cues are in time, and each has its own text.
 */
export async function speechEpisode({ seed = 1, lines = 30, lead = 3, breaks = {} } = {}) {
  const all = await takes();
  const random = seededRandom(seed);
  let time = lead;
  const spoken = Array.from({ length: lines }, (_, i) => {
    const take = all[Math.floor(random() * all.length)];
    const start = time + (breaks[i] ?? 0);
    const end = start + take.samples.length / SPEECH_RATE;
    time = end + 0.6 + 4 * random() ** 3;
    return { take, start, end };
  });
  const duration = Math.ceil(time + 2);
  const samples = music(seed, duration, SPEECH_RATE).map((sample) => 0.05 * sample);
  for (const { take, start } of spoken) {
    const first = Math.round(start * SPEECH_RATE);
    take.samples.forEach((sample, i) => (samples[first + i] += sample));
  }
  const cues = spoken.map(({ take, start, end }, i) => ({
    start: start - 0.05,
    end: end + 0.3,
    text: `${i + 1}. ${take.text}`,
  }));
  return { samples, sampleRate: SPEECH_RATE, duration, wav: wav([samples], SPEECH_RATE), cues, srt: toSrt(cues) };
}
