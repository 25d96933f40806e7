// The spoken parts: eSpeak NG's voices, and the conversation of episode 4 with its SRT.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import espeak from 'espeak-ng';
import { play, RATE, silence } from './signal.mjs';
import { ffmpeg, WORK } from './tools.mjs';

export const VOICES = ['en-us+f3', 'en-gb+m3'];

/** Seconds by which the SRT is late, as if it were timed against a release with a longer title card. */
const LATE_BY = 3.5;
/** Seconds for which a subtitler shows a line before and after it is spoken. */
const LEAD_IN = 0.05;
const LEAD_OUT = 0.3;

/** The pause before a line, who says it, and the words. */
const CONVERSATION = [
  [1.5, 0, 'Is this the last ferry?'],
  [0.7, 1, 'It was.'],
  [1.6, 0, 'Why are my words so late?'],
  [0.6, 1, 'They run on the same timetable.'],
  [1.1, 0, 'Oh.'],
  [1.9, 1, 'Keep talking. It listens for the gaps.'],
  [2.4, 0, 'Like that one?'],
  [0.7, 1, 'Just like that one.'],
  [1.5, 0, 'Lanterns. Dumplings. Wet socks.'],
  [0.9, 1, 'Now look down.'],
  [1.9, 0, 'They have caught up!'],
  [0.6, 1, 'Every line, right to the end.'],
  [1.4, 0, 'Does it work on ferries?'],
  [1.1, 1, 'No.'],
  [2.2, 0, 'Then how do we get home?'],
  [0.7, 1, 'There is a bridge, just behind you.'],
  [1.6, 0, 'A bridge?'],
  [0.6, 1, 'A big one.'],
  [2.1, 0, 'You could have said so.'],
  [0.8, 1, 'We needed the dialogue.'],
];

/** The samples of `words` in an eSpeak voice, with no silence around them. */
export async function speak(voice, words) {
  const text = words.replaceAll('’', "'");
  const { FS } = await espeak({ arguments: ['-v', voice, '-s', '165', '-w', 'speech.wav', text] });
  writeFileSync(join(WORK, 'speech.wav'), FS.readFile('speech.wav'));
  const samples = new Float32Array(new Uint8Array(ffmpeg('-i', 'speech.wav', '-ar', RATE, '-f', 'f32le', '-')).buffer);
  const isSound = (sample) => Math.abs(sample) > 0.01;
  return samples.slice(samples.findIndex(isSound), samples.findLastIndex(isSound));
}

/** A stereo track of `lines`, each `{ start, samples }`. */
export function speechTrack(lines, seconds) {
  const track = silence(seconds);
  for (const { start, samples } of lines) {
    play(track, { start, seconds: samples.length / RATE, gain: 2 }, (time) => samples[Math.round(time * RATE)]);
  }
  return track;
}

/** Episode 4's lines, each `{ start, end, speaker, words, samples }`. */
export async function conversation() {
  const lines = [];
  for (const [pause, speaker, words] of CONVERSATION) {
    const samples = await speak(VOICES[speaker], words);
    const start = (lines.at(-1)?.end ?? 0) + pause;
    lines.push({ start, end: start + samples.length / RATE, speaker, words, samples });
  }
  return lines;
}

export function lateSrt(lines) {
  const stamp = (time) => new Date(Math.round(1000 * (time + LATE_BY))).toISOString().slice(11, 23).replace('.', ',');
  return lines
    .map(({ start, end, words }, at) => `${at + 1}\n${stamp(start - LEAD_IN)} --> ${stamp(end + LEAD_OUT)}\n${words}\n`)
    .join('\n');
}
