// `douki sync` on a three-hour MKV that has subtitles of its own.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { script } from '../browser/studio/media.js';
import { ffmpeg } from '../support/episode.js';
import { watchMemory } from './memory.js';
import { CLI, figure, fillerDialogue } from './tools.js';

const SECONDS = 3 * 3600;
const SAMPLE_MS = 100;

export async function longFile({ episode, library }, scratch) {
  writeFileSync(join(scratch, 'long.ass'), script(fillerDialogue(SECONDS)));
  await ffmpeg(scratch, '-f lavfi -i testsrc2=s=320x180:r=24:d=4 -c:v libx264 -preset ultrafast -b:v 300k loop.mp4');
  await ffmpeg(
    scratch,
    '-stream_loop -1 -i loop.mp4 -stream_loop -1 -i',
    [episode],
    `-i long.ass -t ${SECONDS} -c copy long.mkv`,
  );

  const started = performance.now();
  const args = [CLI, 'sync', 'long.mkv', library, '--merge', '-o', 'synced.mkv', '--quiet'];
  const child = spawn(process.execPath, args, { cwd: scratch, stdio: 'inherit' });
  const memory = watchMemory(child.pid, SAMPLE_MS);
  const [status] = await once(child, 'exit');
  memory.stop();
  const seconds = (performance.now() - started) / 1000;

  assert.equal(status, 0);
  await ffmpeg(scratch, '-i synced.mkv -map 0:s:0 synced.ass');
  assert.match(readFileSync(join(scratch, 'synced.ass'), 'utf8'), /^Dialogue: \d+,2:\d\d:.*song\d+ /m);
  return [
    figure('douki sync --merge of a 3-hour MKV', seconds, 's'),
    figure('its memory, with ffmpeg', memory.peak, 'MB', { most: 300 }),
  ];
}
