// What the viewer sees. The screen is filmed, over a picture that shows its frame numbers as bars.
/* global bench */
import { execFileSync } from 'node:child_process';
import { EPISODE, FRAME_BITS, readBars, SONG } from '../support/episode-facts.js';
import { scriptOf } from '../browser/player/stage.js';

const SCREEN = { width: 640, height: 360 };

/** A cue around the start of each frame of the song, which draws that frame's number as bars in rows 60 to 100. */
export function frameNumbersScript() {
  const { frameRate } = EPISODE;
  const cue = (_, i) => {
    const bar = (bit) => `m ${64 * bit} 60 l ${64 * bit + 64} 60 ${64 * bit + 64} 100 ${64 * bit} 100`;
    const bits = [...Array(FRAME_BITS).keys()].filter((bit) => ((SONG.start * frameRate + i) >> bit) & 1);
    const text = String.raw`{\an7\pos(0,0)\p1}${bits.map(bar).join(' ')}`;
    return [Math.max(0, i - 0.5) / frameRate, (i + 0.5) / frameRate, text];
  };
  return scriptOf(...Array.from({ length: SONG.duration * frameRate }, cue));
}

/** The number that a shot's bars spell along one row. */
export function numberIn({ pixels }, row) {
  return readBars(pixels.subarray(3 * SCREEN.width * row, 3 * SCREEN.width * (row + 1)), 3);
}

export function hasYellow({ pixels }) {
  for (let at = 0; at < pixels.length; at += 3) if (pixels[at] > 200 && pixels[at + 2] < 60) return true;
  return false;
}

/** Gives a shot, `{ time, pixels }` in RGB, for each change of the screen while the video plays from `from` to `to`. */
export async function film(page, from, to) {
  const playTo = (time) => page.evaluate((time) => bench.until(() => bench.video.currentTime > time), time);
  await page.setViewport(SCREEN);
  await page.addStyleTag({ content: 'video { position: fixed !important; inset: 0 } .video-js { position: static }' });
  const session = await page.createCDPSession();
  const shots = [];
  session.on('Page.screencastFrame', ({ data, metadata, sessionId }) => {
    shots.push({ png: Buffer.from(data, 'base64'), time: metadata.timestamp });
    session.send('Page.screencastFrameAck', { sessionId }).catch(() => {});
  });
  await playTo(from);
  await session.send('Page.startScreencast');
  await playTo(to);
  await session.send('Page.stopScreencast');

  const input = Buffer.concat(shots.map(({ png }) => png));
  const decoding = '-v error -f png_pipe -i - -pix_fmt rgb24 -f rawvideo -'.split(' ');
  const all = execFileSync('ffmpeg', decoding, { input, maxBuffer: 2 ** 30 });
  const size = 3 * SCREEN.width * SCREEN.height;
  return shots.map(({ time }, i) => ({ time, pixels: all.subarray(i * size, (i + 1) * size) }));
}
