// Makes a short episode with a song at a known place, in any packaging, and keeps it in .cache/media.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { tsImport } from 'tsx/esm/api';
import { CUES, EPISODE, FRAME_BITS, SONG } from './episode-facts.js';
import { music, wav } from './music.js';

export * from './episode-facts.js';

const CACHE = join(import.meta.dirname, '../../.cache/media');

/** Runs ffmpeg in `folder`. Strings are split at spaces, so pass a path inside an array. */
export async function ffmpeg(folder, ...parts) {
  const args = parts.flatMap((part) => (typeof part === 'string' ? part.split(' ') : part));
  await promisify(execFile)('ffmpeg', ['-v', 'error', '-nostdin', '-y', ...args], { cwd: folder });
}

const digest = (...parts) => parts.reduce((hash, part) => hash.update(part), createHash('sha1')).digest('hex');
const ingredients = digest(music(SONG.seed, 2, 8000), JSON.stringify([EPISODE, SONG, FRAME_BITS]));

/**
 * The folder that `make(folder)` fills. It appears whole or not at all, and is made again only when the text of `make`
 * changes, or that of `sourceFile`.
 */
export async function cached(name, make, sourceFile) {
  const recipe = sourceFile ? readFileSync(sourceFile) : String(make);
  const folder = join(CACHE, `${name}-${digest(ingredients, recipe).slice(0, 8)}`);
  if (existsSync(folder)) return folder;
  await mkdir(CACHE, { recursive: true });
  const draft = await mkdtemp(`${folder}.`);
  try {
    await make(draft);
    await rename(draft, folder);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    // Another test process may have finished first.
    if (!existsSync(folder)) throw error;
  }
  return folder;
}

/** The episode's audio as a WAV file: other music, with the song at `songStart` unless that is null. */
export function episodeAudio(songStart = SONG.start, seed = 101) {
  const samples = music(seed, EPISODE.duration, EPISODE.sampleRate);
  if (songStart !== null) {
    samples.set(music(SONG.seed, SONG.duration, EPISODE.sampleRate), Math.round(songStart * EPISODE.sampleRate));
  }
  return wav([samples, samples], EPISODE.sampleRate);
}

/** Paths of what every packaging starts from: `video` (H.264, a key frame each second), `wav` and `aac`. */
export async function masters() {
  const folder = await cached('masters', async (folder) => {
    const { width, height, frameRate, duration } = EPISODE;
    const bars = `format=gray,geq=lum='255*mod(floor(N/pow(2,X)),2)',scale=${width}:10:flags=neighbor`;
    await writeFile(join(folder, 'audio.wav'), episodeAudio());
    await ffmpeg(folder, '-i audio.wav -c:a aac -aac_coder fast -b:a 96k audio.m4a');
    // B-frames, as in real media: they are why edit lists and composition offsets exist.
    await ffmpeg(
      folder,
      `-f lavfi -i color=s=${FRAME_BITS}x2:r=${frameRate}:d=${duration}`,
      `-vf ${bars},format=yuv420p,pad=${width}:${height}:color=0x203040,setsar=1`,
      `-c:v libx264 -preset ultrafast -bf 2 -g ${frameRate} -sc_threshold 0 video.mp4`,
    );
  });
  return { video: join(folder, 'video.mp4'), wav: join(folder, 'audio.wav'), aac: join(folder, 'audio.m4a') };
}

/** ffmpeg's arguments for the master video and AAC, not encoded again. */
export async function copyOfMasters() {
  const { video, aac } = await masters();
  return ['-i', video, '-i', aac, '-c', 'copy'];
}

export const HLS = '-f hls -hls_time 2 -hls_playlist_type vod';

/** A folder with the episode as `episode.mp4`, `ts/index.m3u8` and `fmp4/index.m3u8`. */
export function episode() {
  return cached('episode', async (folder) => {
    const input = await copyOfMasters();
    await Promise.all(['ts', 'fmp4'].map((name) => mkdir(join(folder, name))));
    await ffmpeg(folder, input, '-movflags +faststart episode.mp4');
    await ffmpeg(folder, input, HLS, 'ts/index.m3u8');
    await ffmpeg(folder, input, HLS, '-hls_segment_type fmp4 fmp4/index.m3u8');
  });
}

const timestamp = (seconds) => `0:00:${seconds.toFixed(2).padStart(5, '0')}`;

/** The song's subtitles. */
export const SCRIPT = `[Script Info]
ScriptType: v4.00+
PlayResX: 640
PlayResY: 360

[V4+ Styles]
Format: Name, Fontname, Fontsize, PrimaryColour, SecondaryColour, OutlineColour, BackColour, Bold, Italic, Underline, StrikeOut, ScaleX, ScaleY, Spacing, Angle, BorderStyle, Outline, Shadow, Alignment, MarginL, MarginR, MarginV, Encoding
Style: Default,Arial,48,&H0000FFFF,&H000000FF,&H00000000,&H00000000,0,0,0,0,100,100,0,0,1,2,0,2,10,10,20,1

[Events]
Format: Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text
${CUES.map(({ start, end, text }) => `Dialogue: 0,${timestamp(start)},${timestamp(end)},Default,,0,0,0,,${text}`).join('\n')}
`;

/** The bytes of the song's .douki file, with `changes` to its section. Never cached: it follows the engine. */
export async function songDouki(changes = {}) {
  const { Fingerprinter } = await tsImport('../../plugin/core/fingerprint/fingerprinter.ts', import.meta.url);
  const { writeDouki } = await tsImport('../../plugin/core/format/douki-writer.ts', import.meta.url);
  const { sampleRate } = EPISODE;
  const fingerprinter = new Fingerprinter();
  fingerprinter.push({ channels: [music(SONG.seed, SONG.duration, sampleRate)], sampleRate, time: 0 });
  const tracks = [{ language: 'en', script: SCRIPT }];
  return writeDouki({ name: SONG.name, ...fingerprinter.finish(), tracks, fonts: [], ...changes });
}
