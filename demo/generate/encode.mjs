import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { HEIGHT, WIDTH } from './scenery.mjs';
import { interleave, RATE } from './signal.mjs';
import { createCanvas, FFMPEG_FLAGS, WORK } from './tools.mjs';

const FRAME_RATE = 24;

/** How ffmpeg reads what `interleave` writes. */
export const RAW_AUDIO = `-f f32le -ar ${RATE} -ac 2`.split(' ');

const secondsOf = (shot) => shot.audio[0].length / RATE;

function paintAt(context, shots, time) {
  const [shot, ...later] = shots;
  if (time >= secondsOf(shot) && later.length) paintAt(context, later, time - secondsOf(shot));
  else shot.paint(context, time, secondsOf(shot));
}

function* framesOf(shots) {
  const canvas = createCanvas(WIDTH, HEIGHT);
  const seconds = shots.reduce((sum, shot) => sum + secondsOf(shot), 0);
  for (let frame = 0; frame < seconds * FRAME_RATE; frame++) {
    paintAt(canvas.getContext('2d'), shots, frame / FRAME_RATE);
    yield Buffer.from(canvas.data());
  }
}

/** Segments of MPEG-TS are named .mpegts, because editors and linters take .ts for TypeScript. */
const packagingFlags = (name, packaging) =>
  packaging === 'ts'
    ? `-hls_segment_filename ${name}-%d.mpegts`
    : `-hls_segment_type fmp4 -hls_flags single_file -hls_segment_filename ${name}.mp4`;

/** Writes an episode's playlist, media, poster and subtitle file into `folder`. */
export async function encodeEpisode(episode, folder) {
  const { name, packaging, segmentSeconds = 8, quality = '-crf 25 -b:a 72k', poster, shots, srt } = episode;
  if (srt) writeFileSync(join(folder, `${name}.srt`), srt);
  const canvas = createCanvas(WIDTH, HEIGHT);
  paintAt(canvas.getContext('2d'), shots, poster);
  writeFileSync(join(folder, `${name}.webp`), await canvas.encode('webp', 85));

  const audio = join(WORK, `${name}.f32`);
  writeFileSync(audio, Buffer.concat(shots.map((shot) => interleave(shot.audio))));
  const input = `-f rawvideo -pix_fmt rgba -s ${WIDTH}x${HEIGHT} -r ${FRAME_RATE} -i -`;
  const output = `-vf scale=out_color_matrix=bt709,format=yuv420p -colorspace bt709 -color_primaries bt709 -color_trc bt709
    -c:v libx264 -preset medium -aq-mode 3 -bf 5 -g ${segmentSeconds * FRAME_RATE} -sc_threshold 0
    -c:a aac ${quality} -f hls -hls_time ${segmentSeconds} -hls_playlist_type vod
    ${packagingFlags(name, packaging)} ${name}.m3u8`;
  const args = [...FFMPEG_FLAGS, ...input.split(' '), ...RAW_AUDIO, '-i', audio, ...output.split(/\s+/)];
  const encoder = spawn('ffmpeg', args, { cwd: folder, stdio: ['pipe', 'inherit', 'inherit'] });
  const [[status]] = await Promise.all([once(encoder, 'close'), pipeline(framesOf(shots), encoder.stdin)]);
  if (status !== 0) throw new Error(`ffmpeg could not encode ${name}.`);
}
