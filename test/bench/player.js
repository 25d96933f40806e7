// The built player in Chromium. Run it under tsx, after a build.
/* global bench, douki, video */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { readDouki } from '../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../plugin/core/format/douki-writer.ts';
import { indexEntryOf, writeIndex } from '../../plugin/core/format/library-index.ts';
import { plainCues } from '../../plugin/core/subtitles/plain-cues.ts';
import { serveSite } from '../browser/player/site.js';
import { launch } from '../support/browsers.js';
import { framesAfter } from '../support/episode-facts.js';
import { EPISODE, SONG, songDouki } from '../support/episode.js';
import { heavyKaraoke, packageAsHls, picture720, plainLyrics, sectionOf } from './player-media.js';
import { film, frameNumbersScript, hasYellow, numberIn } from './player-screen.js';
import { longestTask } from './player-tasks.js';
import { figure, median, ROOT } from './tools.js';

const STREAM = '/720p/index.m3u8';
const PLAYED_SECONDS = 25;
/** Dropped frames differ by about this many between two plain playbacks of 600. */
const DROP_NOISE = 3;

/** Runs `measure` on a new page, whose cache is cold. */
async function onPage({ browser, site }, measure) {
  const context = await browser.createBrowserContext();
  try {
    const page = await context.newPage();
    await page.setViewport({ width: 1300, height: 850 });
    await page.goto(site.url);
    await page.evaluate(async () => void (globalThis.bench = await import('/bench.js')));
    return await measure(page);
  } finally {
    await context.close();
  }
}

function start(page, ...args) {
  return page.evaluate(async (args) => void (globalThis.douki = await bench.start(...args)), args);
}

async function withSite(routes, measure) {
  const site = await serveSite({ '/bench.js': { file: join(import.meta.dirname, 'player-page.js') }, ...routes });
  const browser = await launch('chromium');
  try {
    return await measure({ browser, site });
  } finally {
    await Promise.all([browser.close(), site.close()]);
  }
}

/** From when `douki()` has returned: through loading the library, matching, starting jassub and drawing. */
function mainThread(stage, playerName, syncUrl) {
  return onPage(stage, async (page) => {
    await start(page, playerName, STREAM, { options: {}, buffer: 12 });
    return longestTask(page, () =>
      page.evaluate(async (syncUrl) => {
        await douki.load(syncUrl);
        await bench.until(() => douki.state.renderer === 'overlay');
        await bench.droppedFrames(12);
      }, syncUrl),
    );
  });
}

function droppedFrames(stage, syncUrl) {
  return onPage(stage, async (page) => {
    await page.evaluate(() => Object.assign(video, { width: 1280, height: 720 }));
    await start(page, 'hls.js', STREAM, { options: syncUrl && { syncUrl }, buffer: 12 });
    await page.evaluate(() => bench.until(() => video.currentTime > 3 && (!douki || bench.hasInk())));
    return page.evaluate((seconds) => bench.droppedFrames(seconds), PLAYED_SECONDS);
  });
}

/** Seconds from `load()` until it resolves, and until the first match, once the stream has been heard. */
function loadTimes(stage, syncUrl) {
  return onPage(stage, async (page) => {
    await start(page, 'hls.js', STREAM, { options: { enabled: false }, buffer: 12 });
    return page.evaluate(async (syncUrl) => {
      video.pause();
      await bench.until(() => douki.heard[0]?.end > 11);
      const began = performance.now();
      const seconds = () => (performance.now() - began) / 1000;
      const matched = new Promise((resolve) => douki.on('match', () => resolve(seconds())));
      return { loaded: await douki.load(syncUrl).then(seconds), matched: await matched };
    }, syncUrl);
  });
}

/** Gzipped kilobytes of code that the server was asked for, on page load and by the first match. */
function downloads(stage) {
  const { requests } = stage.site;
  const asked = () =>
    requests
      .filter(({ path }) => path.startsWith('/dist/'))
      .reduce((total, { path }) => total + gzipSync(readFileSync(join(ROOT, path))).length / 1000, 0);
  requests.length = 0;
  return onPage(stage, async (page) => {
    const atLoad = asked();
    // With subtitles off the count stops at the match, which is what makes jassub load.
    await start(page, 'video.js', STREAM, { options: { syncUrl: '/plain.douki', enabled: false } });
    await page.evaluate(() => bench.until(() => douki.matches.length));
    return { atLoad, byFirstMatch: asked() };
  });
}

async function thrice(measure) {
  return median([await measure(), await measure(), await measure()]);
}

/** Load, download, main-thread and dropped-frame figures. `heavyScript` may name a real karaoke script of 90 s. */
export async function playerFigures(heavyScript = process.env.DOUKI_HEAVY_SCRIPT) {
  const plain = sectionOf(1, plainLyrics());
  const heavy = sectionOf(1, heavyScript ? readFileSync(heavyScript, 'utf8') : heavyKaraoke());
  const crowd = Array.from({ length: 199 }, (_, i) => indexEntryOf(sectionOf(i + 2, ''), `${i}.douki`));
  const routes = {
    '/720p/': await picture720(),
    '/plain.douki': writeDouki(plain),
    '/heavy.douki': writeDouki(heavy),
    '/douki.json': writeIndex([...crowd, indexEntryOf(plain, 'plain.douki')]),
  };
  const heavySize = `${(heavy.tracks[0].script.length / 1e6).toFixed(1)} MB`;

  return withSite(routes, async (stage) => {
    const { atLoad, byFirstMatch } = await downloads(stage);
    const indexReady = await thrice(async () => (await loadTimes(stage, '/douki.json')).matched);
    const unpacked = await thrice(async () => (await loadTimes(stage, '/heavy.douki')).loaded);
    const figures = [
      figure('Gzipped code on page load', atLoad, 'KB', { most: 30 }),
      figure('Gzipped code by the first match', byFirstMatch, 'KB', { most: 100 }),
      figure('From load() of 200 sections to the first match', indexReady, 's', { most: 2 }),
      figure(`Unpacking a section with a ${heavySize} script`, unpacked, 's', { most: 0.5 }),
    ];
    for (const [label, playerName, syncUrl] of [
      ['video.js, 200 sections', 'video.js', '/douki.json'],
      ['hls.js, heavy karaoke', 'hls.js', '/heavy.douki'],
    ]) {
      const longest = await mainThread(stage, playerName, syncUrl);
      figures.push(figure(`Longest main-thread task of ours (${label})`, longest, 'ms', { most: 6 }));
    }
    const without = await droppedFrames(stage);
    const level = { most: without + DROP_NOISE };
    return [
      ...figures,
      figure(`Frames dropped in ${PLAYED_SECONDS} s of 720p, without us`, without, ''),
      figure('Frames dropped with plain lyrics', await droppedFrames(stage, '/plain.douki'), '', level),
      figure('Frames dropped with heavy karaoke', await droppedFrames(stage, '/heavy.douki'), '', level),
    ];
  });
}

/** How the subtitles keep step with the picture on the screen itself. */
export async function playerOnScreen() {
  const routes = { '/frames.douki': await songDouki({ tracks: [{ language: 'en', script: frameNumbersScript() }] }) };
  const shots = await withSite(routes, (stage) =>
    onPage(stage, async (page) => {
      const options = { syncUrl: '/frames.douki' };
      await start(page, 'hls.js', '/episode/fmp4/index.m3u8', { options, position: SONG.start - 3 });
      return film(page, SONG.start + 1, SONG.start + SONG.duration - 1);
    }),
  );
  const shown = shots.slice(0, -1).map((shot, i) => ({
    seconds: shots[i + 1].time - shot.time,
    lag: framesAfter(numberIn(shot, 16), numberIn(shot, 80)),
  }));
  const total = (of) => shown.reduce((sum, shot) => sum + shot.seconds * of(shot), 0);
  const mean = (of) => total(of) / total(() => 1);
  return [
    figure('Screen time in which the subtitles are on their frame', 100 * mean(({ lag }) => lag === 0), '%'),
    figure('Mean lag of the subtitles behind the picture', (1000 * mean(({ lag }) => lag)) / EPISODE.frameRate, 'ms'),
  ];
}

/** A corpus episode as muted HLS in both players, against all of the corpus's sections. */
export async function playerOnCorpus({ folder, truth, sections }) {
  const { file, duration, matches } = truth.find(({ condition }) => condition === 'clean');
  const [song] = matches;
  const files = sections.map((path) => readFileSync(path));
  const cues = plainCues(
    files.map((bytes) => readDouki(bytes)).find(({ name }) => name === song.section).tracks[0].script,
  );
  const midSong = cues.find((cue) => cue.start > 40 && cue.end - cue.start > 2);
  const scratch = mkdtempSync(join(tmpdir(), 'douki-hls-'));
  const library = Object.fromEntries(files.map((bytes, i) => [`/${i}.douki`, bytes]));
  const options = { syncUrl: Object.keys(library) };

  async function measure(stage, playerName, packaging) {
    const url = `/corpus/${packaging}/index.m3u8`;
    const due = song.start + cues[0].start;
    const { shots, pictureStart, match } = await onPage(stage, async (page) => {
      await start(page, playerName, url, { options, position: song.start - 8 });
      const shots = await film(page, due - 1, due + 1);
      const seen = await page.evaluate(async () => ({
        pictureStart: await bench.pictureStart(),
        match: douki.matches[0],
      }));
      return { shots, ...seen };
    });
    const firstFrame = Math.ceil(due * EPISODE.frameRate);
    const onFrame = shots.find((shot) => framesAfter(numberIn(shot, 180), firstFrame) >= 0);
    const late = shots.find(hasYellow).time - onFrame.time;
    const afterSeek = await onPage(stage, async (page) => {
      await start(page, playerName, url, { options, buffer: 10 });
      await page.evaluate(() => bench.until(() => !douki.state.loading && bench.video.currentTime > 1));
      return page.evaluate((time) => bench.lineAfterSeek(time), song.start + midSong.start + 0.2);
    });
    const songStart = pictureStart + song.start;
    const error = Math.abs(match.start - match.sectionStart / match.rate - songStart);
    const label = `${playerName}, ${packaging}`;
    return [
      figure(`Match against the picture (${label})`, 1000 * error, 'ms', { most: 21 }),
      figure(`First line after its frame appears (${label})`, 1000 * late, 'ms', { least: -40, most: 40 }),
      figure(`Line after a seek to unbuffered mid-song (${label})`, afterSeek, 's', { most: 1.5 }),
    ];
  }

  try {
    await packageAsHls(join(folder, file), duration, scratch);
    return await withSite({ '/corpus/': scratch, ...library }, async (stage) => {
      const figures = [];
      for (const playerName of ['video.js', 'hls.js']) {
        for (const packaging of ['ts', 'fmp4']) figures.push(...(await measure(stage, playerName, packaging)));
      }
      return figures;
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
