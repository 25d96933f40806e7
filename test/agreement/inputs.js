// What the cases are made of: short episodes that share one song, with subtitles inside them or beside them.
import { mkdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { createFiles } from '../../plugin/node/jobs/create-files.ts';
import { dialogue, ffmpeg, lyrics, script, writeWav } from '../node/cli/media.js';
import { enterWorkspace, write } from '../node/cli/run.js';

/** The second at which the song starts in every episode. It lasts 28, and the episode 36. */
export const SONG_START = 4;
/** Lines are `[start, end, style, text]`. These are the library's, in English, as they lie in an episode. */
export const LYRICS = lyrics('OP', SONG_START);

/** Three lines of dialogue, each of which starts with `word`. */
export const talk = (word) =>
  dialogue(0, 15, 32).map(([start, end, style]) => [start, end, style, `${word} speaks at ${start}.`]);

const stamp = (seconds) => new Date(1000 * seconds).toISOString().slice(11, 23).replace('.', ',');
const srt = (lines) =>
  lines.map(([start, end, , text], i) => `${i + 1}\n${stamp(start)} --> ${stamp(end)}\n${text}\n`).join('\n');

/** As `enterWorkspace`, but the browsers' profiles stay outside it, since Firefox may write to one as it closes. */
export function enterFolder() {
  const TMPDIR = tmpdir();
  enterWorkspace();
  Object.assign(process.env, { TMPDIR });
}

/** Writes the sound of every episode, and the library `songs/`, into the current folder. */
export async function writeLibrary() {
  writeWav('episode.wav', [11, SONG_START], [1, 28], [12, 4]);
  const subtitles = [{ file: writeInput('song.en.ass', LYRICS) }];
  await createFiles('episode.wav', { subtitles, detect: true, output: 'songs/' });
}

/** A Matroska episode with these subtitle tracks, each `{ lines, language?, title?, isDefault? }`. */
export const video =
  (...tracks) =>
  (path) => {
    mkdirSync(dirname(path), { recursive: true });
    const files = tracks.map(({ lines }, i) => writeInput(`track-${i}.ass`, lines));
    const traits = tracks.flatMap(({ language = 'und', title = '', isDefault }, i) => [
      ...['-map', `${i + 1}`, `-disposition:s:${i}`, isDefault ? 'default' : '0'],
      ...[`-metadata:s:s:${i}`, `language=${language}`, `-metadata:s:s:${i}`, `title=${title}`],
    ]);
    ffmpeg('-i episode.wav', ...files.map((file) => `-i ${file}`), '-map 0', traits, '-c copy -f matroska', [path]);
    for (const file of files) rmSync(file);
  };

/** An episode with a picture and no subtitles. Make takes a file of sound alone for one song. */
export function rawVideo(path) {
  mkdirSync(dirname(path), { recursive: true });
  ffmpeg('-i episode.wav -f lavfi -i color=s=32x32:r=1:d=36 -c:a copy -c:v libx264', [path]);
}

/** `content` is a `video`, a file's text, or lines, which are written in the format of the path's extension. */
export function writeInput(path, content) {
  if (typeof content === 'function') content(path);
  else write(path, typeof content === 'string' ? content : (path.endsWith('.srt') ? srt : script)(content));
  return path;
}
