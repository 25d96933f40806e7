// Small media and subtitles for the command's tests, written into the current folder.
import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { music, wav } from '../../support/music.js';
import { write } from './run.js';

export const RATE = 16000;

export const fontPath = (name) => createRequire(import.meta.url).resolve(`dejavu-fonts-ttf/ttf/${name}.ttf`);

const words = (parts) => parts.flatMap((part) => (typeof part === 'string' ? part.split(' ') : part));

/** Runs ffmpeg. A string is split at its spaces, and a list is taken as it is. */
export const ffmpeg = (...parts) =>
  execFileSync('ffmpeg', ['-v', 'error', '-y', ...words(parts)], { maxBuffer: 2 ** 28 });

export const ffprobe = (...parts) =>
  JSON.parse(execFileSync('ffprobe', ['-v', 'error', '-of', 'json', ...words(parts)]));

/** The input arguments of a black picture. */
export const picture = (seconds, size = '64x36') => `-f lavfi -i color=black:s=${size}:r=4:d=${seconds}`;

export const X264 = '-c:v libx264 -preset ultrafast';

/** Joins stretches of music, each `[seed, seconds, from = 0]`. The seed `null` is silence. */
export function samplesOf(parts, rate = RATE) {
  const samples = new Float32Array(parts.reduce((sum, [, seconds]) => sum + seconds * rate, 0));
  let at = 0;
  for (const [seed, seconds, from = 0] of parts) {
    if (seed !== null) samples.set(music(seed, from + seconds, rate).subarray(from * rate), at);
    at += seconds * rate;
  }
  return samples;
}

export const writeWav = (path, ...parts) => write(path, wav([samplesOf(parts)], RATE));

const clock = (seconds) => `0:${new Date(seconds * 1000).toISOString().slice(14, 22)}`;
const secondsOf = (time) => time.split(':').reduce((sum, part) => sum * 60 + Number(part), 0);

/** An ASS script of `[start, end, style, text]` lines. Dialogue is white and sans, and songs are yellow and serif. */
export function script(lines) {
  const style = (name, font, colour) =>
    `Style: ${name},${font},30,${colour},${colour},&H0,&H0,0,0,0,0,100,100,0,0,1,0,0,2,10,10,20,1`;
  return [
    '[Script Info]\nScriptType: v4.00+\nPlayResX: 640\nPlayResY: 360\n\n[V4+ Styles]',
    'Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, OutlineColour, BackColour, Bold, Italic, ' +
      'Underline, StrikeOut, ScaleX, ScaleY, Spacing, Angle, BorderStyle, Outline, Shadow, Alignment, MarginL, ' +
      'MarginR, MarginV, Encoding',
    style('Default', 'DejaVu Sans', '&H00FFFFFF'),
    style('OP', 'DejaVu Serif', '&H0000FFFF'),
    style('ED', 'DejaVu Serif', '&H0000FFFF'),
    '\n[Events]\nFormat: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text',
    ...lines.map(([start, end, name, text]) => `Dialogue: 0,${clock(start)},${clock(end)},${name},,0,0,0,,${text}`),
    '',
  ].join('\n');
}

/** The lines of an ASS script, with their text bare of tags. */
export const linesOf = (text) =>
  [...text.matchAll(/^Dialogue: \d+,([^,]+),([^,]+),([^,]*),(?:[^,]*,){5}(.*)$/gm)].map((fields) => ({
    start: secondsOf(fields[1]),
    end: secondsOf(fields[2]),
    style: fields[3],
    text: fields[4].replace(/\{.*?\}/g, ''),
  }));

/** Six lines in 24 seconds, which start two seconds after `songStart`. */
export const lyrics = (style, songStart, word = 'Lantern') =>
  [0, 1, 2, 3, 4, 5].map((i) => [
    songStart + 2 + 4 * i,
    songStart + 6 + 4 * i,
    style,
    `${word} ${style} line ${i + 1}`,
  ]);

export const dialogue = (...starts) =>
  starts.map((start) => [start, start + 3, 'Default', `Somebody speaks at ${start}`]);

/** The arguments that attach a file to a Matroska output. */
export function attach(path, number, name, type = 'font/ttf') {
  const metadata = `-metadata:s:t:${number}`;
  return ['-attach', path, metadata, `mimetype=${type}`, metadata, `filename=${name}`];
}
