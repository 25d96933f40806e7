// A raw season: three short episodes with one opening and one ending, and no subtitles.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { cached, ffmpeg } from '../../support/episode.js';
import { music, wav } from '../../support/music.js';

const RATE = 16_000;
const DURATION = 64;
export const SONG_DURATION = 21;
/** Each episode's file, and where its songs start, in seconds. */
export const SEASON = [
  { name: '[Raws] Night Ferry - 01 (90p).mkv', opening: 2, ending: 41 },
  { name: '[Raws] Night Ferry - 02 (90p).mp4', opening: 7.25, ending: 39.5 },
  { name: '[Raws] Night Ferry - 03 (90p).mkv', opening: 4.5, ending: 40.125 },
];

function audio(seed, { opening, ending }) {
  const samples = music(seed, DURATION, RATE).map((sample) => sample / 4);
  samples.set(music(61, SONG_DURATION, RATE), opening * RATE);
  samples.set(music(62, SONG_DURATION, RATE), ending * RATE);
  return wav([samples], RATE);
}

async function make(folder) {
  const picture = `-f lavfi -i color=0x203040:160x90:5:${DURATION} -c:v libx264 -preset ultrafast -g 10 picture.mp4`;
  await ffmpeg(folder, picture);
  for (const [i, episode] of SEASON.entries()) {
    await writeFile(join(folder, 'sound.wav'), audio(70 + i, episode));
    const codec = episode.name.endsWith('.mp4') ? 'aac -aac_coder fast -b:a 48k' : 'flac';
    await ffmpeg(folder, `-i picture.mp4 -i sound.wav -c:v copy -c:a ${codec}`, [episode.name]);
  }
  await ffmpeg(
    folder,
    '-i picture.mp4 -f lavfi -i sine=440 -f lavfi -i sine=1760 -t 10 -map 0 -map 1 -map 2',
    '-c:v copy -c:a aac two-tracks.mp4',
  );
}

/** Gives a function from a file's name to its path. */
export async function rawSeason() {
  const folder = await cached('studio-season', make, fileURLToPath(import.meta.url));
  return (name) => join(folder, name);
}
