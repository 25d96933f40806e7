// What the player's benchmark plays and loads.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Fingerprinter } from '../../plugin/core/fingerprint/fingerprinter.ts';
import { cached, EPISODE, ffmpeg, FRAME_BITS, HLS, SCRIPT } from '../support/episode.js';
import { music, seededRandom, wav } from '../support/music.js';

const SONG_SECONDS = 90;
const HEADER = SCRIPT.slice(0, SCRIPT.indexOf('Dialogue:')).replace('PlayResX', 'ScaledBorderAndShadow: yes\nPlayResX');

const timestamp = (seconds) => `0:0${Math.floor(seconds / 60)}:${(seconds % 60).toFixed(2).padStart(5, '0')}`;
const dialogue = (layer, start, end, text) =>
  `Dialogue: ${layer},${timestamp(start)},${timestamp(end)},Default,,0,0,0,,${text}\n`;

export function plainLyrics() {
  const line = (i) => dialogue(0, 3 * i, 3 * i + 2.8, String.raw`{\fs28}Line ${i + 1} of a song with plain lyrics`);
  return HEADER + Array.from({ length: SONG_SECONDS / 3 }, (_, i) => line(i)).join('');
}

/** 5,700 events in 1.5 MB, as a karaoke template writes them: every letter in five moving, blurred layers. */
export function heavyKaraoke() {
  const random = seededRandom(5);
  const number = (scale) => (random() * scale).toFixed(1);
  const color = () =>
    `&H${Math.floor(random() * 2 ** 24)
      .toString(16)
      .padStart(6, '0')}&`;
  let script = HEADER;
  for (let line = 0; line < 30; line++) {
    for (let letter = 0; letter < 38; letter++) {
      for (let layer = 0; layer < 5; layer++) {
        const [x, y, sung] = [50 + letter * 14.5, line % 2 ? 40 : 320, letter * 70];
        const tags = String.raw`\an5\fs24\move(${x},${y},${x + Number(number(4))},${y - Number(number(6))},0,2900)\fad(150,150)\bord${number(2)}\blur${number(2)}\1c${color()}\3c${color()}\t(${sung},${sung + 150},\fscx${number(160)}\fscy${number(160)}\frz${number(30)}\1c${color()})\t(${sung + 150},${sung + 400},\fscx100\fscy100\frz0\3c${color()}\alpha&H${layer}0&)`;
        script += dialogue(layer, 3 * line, 3 * line + 2.9, `{${tags}}${String.fromCharCode(97 + random() * 26)}`);
      }
    }
  }
  return script;
}

/** A 90 s section of synthetic music. Seed 1 is the one that `picture720` holds. */
export function sectionOf(seed, script) {
  const fingerprinter = new Fingerprinter();
  fingerprinter.push({ channels: [music(seed, SONG_SECONDS, 8000)], sampleRate: 8000, time: 0 });
  return { name: `song-${seed}`, ...fingerprinter.finish(), tracks: [{ language: 'en', script }], fonts: [] };
}

/** A folder with `index.m3u8`: 40 s of moving 720p picture over the middle of the song. */
export function picture720() {
  return cached('bench-720p', async (folder) => {
    const samples = music(1, 90, 48000).subarray(35 * 48000, 75 * 48000);
    await writeFile(join(folder, 'audio.wav'), wav([samples, samples], 48000));
    await ffmpeg(
      folder,
      '-f lavfi -i testsrc2=s=1280x720:r=24:d=40 -i audio.wav -c:v libx264 -preset ultrafast -b:v 2500k -g 48 -c:a aac',
      '-f hls -hls_time 4 -hls_playlist_type vod -hls_segment_type fmp4 index.m3u8',
    );
  });
}

/** Puts an audio file under a picture that shows its frame numbers, as `ts/index.m3u8` and `fmp4/index.m3u8`. */
export async function packageAsHls(audio, duration, folder) {
  const { width, height, frameRate } = EPISODE;
  await Promise.all(['ts', 'fmp4'].map((name) => mkdir(join(folder, name), { recursive: true })));
  await ffmpeg(
    folder,
    `-f lavfi -i color=s=${FRAME_BITS}x2:r=${frameRate}:d=${duration}`,
    `-vf format=gray,geq=lum='255*mod(floor(N/pow(2,X)),2)',scale=${width}:${height}:flags=neighbor,format=yuv420p,setsar=1`,
    `-c:v libx264 -preset ultrafast -bf 2 -g ${frameRate} -sc_threshold 0 video.mp4`,
  );
  const input = ['-i', 'video.mp4', '-i', audio, '-c', 'copy'];
  await ffmpeg(folder, input, HLS, 'ts/index.m3u8');
  await ffmpeg(folder, input, HLS, '-hls_segment_type fmp4 fmp4/index.m3u8');
}
