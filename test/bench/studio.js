// The studio on a 2 GB, 24-minute video: memory, time, and how long the page is ever held up.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startBrowser, staticHost } from '../browser/studio/driver.js';
import { episodes, lyricsAt, script, SONG } from '../browser/studio/media.js';
import { BROWSERS } from '../support/browsers.js';
import { ffmpeg } from '../support/episode.js';
import { watchMemory } from './memory.js';
import { figure, fillerDialogue } from './tools.js';

const SECONDS = 24 * 60;
const BYTES = 2.05e9;
const SAMPLE_MS = 500;
const PATIENCE = 900_000;

/** Four seconds of picture at a high bit rate, and a short episode's sound, both repeated without encoding. */
async function makeVideo(folder, container, file) {
  writeFileSync(join(folder, 'big.ass'), script([...fillerDialogue(SECONDS), ...lyricsAt(SONG.inSecond)]));
  const kbps = Math.round((8 * BYTES) / SECONDS / 1000);
  await ffmpeg(
    folder,
    '-f lavfi -i testsrc2=s=1280x720:r=24:d=4,noise=alls=30:allf=t -c:v libx264 -preset ultrafast -bf 2 -g 48',
    `-b:v ${kbps}k -x264-params filler=1:vbv-maxrate=${kbps}:vbv-bufsize=${kbps / 8} loop.mp4`,
  );
  await ffmpeg(folder, ['-i', file('second.wav')], '-ac 2 -c:a aac -aac_coder fast -b:a 160k loop.m4a');
  await ffmpeg(
    folder,
    `-stream_loop -1 -i loop.mp4 -stream_loop -1 -i loop.m4a -i big.ass -t ${SECONDS} -c copy`,
    `-c:s ${container === 'mp4' ? 'mov_text' : 'copy'} big.${container}`,
  );
  return join(folder, `big.${container}`);
}

async function streamHashes(path) {
  const args = ['-v', 'error', '-i', path, ...'-map 0:v -map 0:a -c copy -f streamhash -hash adler32 -'.split(' ')];
  return (await promisify(execFile)('ffmpeg', args)).stdout;
}

/** In the page: keeps the longest wait between two turns of the event loop. */
function watchStalls() {
  let last = performance.now();
  window.longestStall = 0;
  setInterval(() => {
    window.longestStall = Math.max(window.longestStall, performance.now() - last);
    last = performance.now();
  }, 20);
}

async function measure(name, url, video, file) {
  const session = await startBrowser(name);
  let memory;
  try {
    const studio = await session.open(url);
    studio.page.setDefaultTimeout(PATIENCE);
    memory = watchMemory(session.browser.process().pid, SAMPLE_MS);
    const idle = memory.peak;
    await studio.page.evaluate(watchStalls);
    const seconds = {};
    const timed = async (step, work) => {
      const started = performance.now();
      const result = await work();
      seconds[step] = (performance.now() - started) / 1000;
      console.error(`  ${name}, ${step}: ${seconds[step].toFixed(0)} s, and ${memory.peak - idle} MB at most so far`);
      return result;
    };

    await timed('open in Make', async () => {
      await studio.openMedia(video);
      await studio.page.waitForSelector('.waveform');
    });
    await studio.openMedia(file('first.mkv'));
    await studio.page.waitForSelector('.section-form[aria-busy=false]');
    await studio.show('Apply');
    await timed('open and match in Apply', async () => {
      await studio.openMedia(video);
      await studio.control('Download MKV');
    });
    const output = await timed('download as MKV', () => studio.download('Download MKV', PATIENCE));
    memory.stop();

    const stall = await studio.page.evaluate(() => window.longestStall);
    assert.equal(await streamHashes(output), await streamHashes(video));
    return { idle, peak: memory.peak, seconds, stall };
  } finally {
    memory?.stop();
    await session.close();
  }
}

/**
 * Memory is that of the whole browser, all its processes together; the target is for what the job adds to the open,
 * empty studio. It needs Linux and 8 GB of free disk.
 */
export async function studio({ browsers = BROWSERS, containers = ['mkv', 'mp4'] } = {}) {
  const [file, site] = await Promise.all([episodes(), staticHost()]);
  const folder = mkdtempSync(join(tmpdir(), 'douki-bench-'));
  const figures = [];
  try {
    for (const container of containers) {
      const video = await makeVideo(folder, container, file);
      for (const browser of browsers) {
        const { idle, peak, seconds, stall } = await measure(browser, site.studio, video, file);
        const what = `${browser}, ${(statSync(video).size / 1e9).toFixed(2)} GB ${container}`;
        figures.push(
          figure(`${what}: the browser with the studio empty`, idle, 'MB'),
          figure(`${what}: most memory on top of that`, peak - idle, 'MB', { most: 500 }),
          ...Object.entries(seconds).map(([step, value]) => figure(`${what}: ${step}`, value, 's')),
          figure(`${what}: longest stall of the page`, stall, 'ms'),
        );
      }
      rmSync(video);
    }
    return figures;
  } finally {
    rmSync(folder, { recursive: true, force: true });
    await site.close();
  }
}
