import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { unzipSync, zipSync } from 'fflate';
import { stemOf } from '../../../plugin/core/util/file-names.ts';
import { BROWSERS } from '../../support/browsers.js';
import { assertAccessible } from './accessibility.js';
import { assertCues, assertNear, assertUntouched } from './checks.js';
import { startBrowser, staticHost } from './driver.js';
import { timeLyrics } from './lyrics-driver.js';
import { cuesOf, episodes, pictureStart } from './media.js';
import { rawSeason, SEASON, SONG_DURATION } from './season-media.js';

/** In section time. */
const LINES = {
  opening: [
    { start: 2, end: 6, text: 'Lights on the water' },
    { start: 6, end: 9.5, text: 'Carry me home' },
  ],
  ending: [{ start: 12, end: 16, text: 'Good night' }],
};
const DIALOGUE = { start: 32, end: 34, text: 'All aboard' };
/** Two roundings to the centisecond, and the error of a match. */
const TOLERANCE = 0.025;

const linesIn = (episode, song) =>
  LINES[song].map((line) => ({ ...line, start: line.start + episode[song], end: line.end + episode[song] }));
const expectedIn = (episode) => [
  ...linesIn(episode, 'opening'),
  ...linesIn(episode, 'ending'),
  ...(episode === SEASON[1] ? [DIALOGUE] : []),
];

/**
 * In the page: while `window.isHeld`, no worker is given its listening to do, as if the episodes were long.
 * `window.decoded` lists the files that were listened to by their audio.
 */
function allowHolding() {
  const { postMessage } = Worker.prototype;
  window.decoded = [];
  Worker.prototype.postMessage = function send(...args) {
    const isListening = ['match', 'printEpisode'].includes(args[0]?.job);
    if (isListening && window.isHeld) return void setTimeout(() => send.apply(this, args), 20);
    if (isListening && args[0].input.audio.file) window.decoded.push(args[0].input.audio.file.name);
    postMessage.apply(this, args);
  };
}

const [name] = BROWSERS;

describe(`a season in the studio, in ${name}`, () => {
  let file, site, session, studio, page, library;
  const checkLooks = () => name === 'chromium' && assertAccessible(page);
  const hold = (isHeld) => page.evaluate((isHeld) => (window.isHeld = isHeld), isHeld);
  const rows = () => page.$$eval('.episode .item-text .hint', (hints) => hints.map(({ innerText }) => innerText));
  function write(path, content) {
    const whole = join(session.folder, path);
    mkdirSync(dirname(whole), { recursive: true });
    writeFileSync(whole, content);
    return whole;
  }

  before(async () => {
    [file, site, session] = await Promise.all([rawSeason(), staticHost(), startBrowser(name)]);
    studio = await session.open(site.studio);
    ({ page } = studio);
    await page.evaluate(allowHolding);
  });
  after(async () => {
    await Promise.all([session?.close(), site?.close()]);
    assert.deepEqual(studio.errors, []);
  });

  it('offers the songs that recur in a dropped folder, and names what it cannot use', async () => {
    const folder = dirname(write('Night Ferry/cover.jpg', 'A picture'));
    for (const { name } of SEASON.slice(0, 2)) copyFileSync(file(name), join(folder, name));
    write('Night Ferry/[Raws] Night Ferry - 00 (90p).mkv', 'A download that failed');
    const subtitles = {
      'Night.Ferry.S01E02/3_English.srt': Buffer.from(`1\n00:00:32,000 --> 00:00:34,000\n${DIALOGUE.text}\n`),
      'Night.Ferry.S01E09.en.srt': Buffer.from('1\n00:00:01,000 --> 00:00:02,000\nToo far\n'),
    };
    write('Night Ferry/Subs/season.zip', zipSync(subtitles));
    await hold(true);
    await studio.drop(folder);
    await studio.says('Left out cover.jpg');
    await studio.says('Left out Night.Ferry.S01E09.en.srt');
    await studio.says('This is not an MP4');

    await studio.says('Listening for songs in [Raws] Night Ferry - 01');
    await studio.idleExcept('Listening for songs');
    await studio.click('Cancel');
    await hold(false);
    await studio.click('Go on listening');
    await studio.says('in 2 of 3');
  });

  it('takes an episode that is dropped on the offer into the season, and listens to that alone', async () => {
    await page.evaluate(() => (window.decoded = []));
    await studio.drop(file(SEASON[2].name));
    await studio.says('in 3 of 4');
    assert.deepEqual(await page.evaluate(() => window.decoded.splice(0)), [SEASON[2].name]);
    assert.match(
      await studio.text('[aria-label=Songs]'),
      /Night Ferry opening\s+0:21 · in 3 of 4[^]*Night Ferry ending/,
    );
    await checkLooks();
  });

  it('makes them sections, whose lyrics are timed by tapping', async () => {
    await studio.click('Make 2 sections');
    await studio.says('Give each song its lines');
    for (const song of ['opening', 'ending']) {
      await studio.click(`Night Ferry ${song}`);
      await studio.until((name) => document.querySelector('.section-form input').value === name, `Night Ferry ${song}`);
      const seconds = async (edge) => Number((await studio.valueOf(edge)).split(':').reduce((a, b) => 60 * a + +b));
      assertNear(await seconds('Start'), SEASON[0][song], 0.5);
      assertNear(await seconds('End'), SEASON[0][song] + SONG_DURATION, 0.5);
      await timeLyrics(studio, linesIn(SEASON[0], song));
    }
    await studio.says('Every song has its lines');
    await page.waitForSelector('.section-form[aria-busy=false]');
    library = await studio.download('Download library');
  });

  it('carries the episodes on to Apply, where one or all can be cancelled', async () => {
    await hold(true);
    await studio.click('Apply to 4 episodes');
    await studio.says('Listening to [Raws] Night Ferry - 01');
    await studio.click(`Cancel ${SEASON[0].name}`);
    await studio.says('Listening to [Raws] Night Ferry - 02');
    assert.deepEqual((await rows()).slice(0, 2), ['Left out', 'Cancelled']);
    await studio.click('Cancel all');
    await studio.idle();
    assert.deepEqual(await rows(), ['Left out', 'Cancelled', 'Cancelled · 3_English.srt', 'Cancelled']);
    await hold(false);
    await studio.click('Resume');
    await studio.says('3 of 4 ready');
    await studio.says('3 lines · merged with 3_English.srt');
    assert.deepEqual(await page.evaluate(() => window.decoded), []);
  });

  it('gives each episode its lines at its own times, in a ZIP', async () => {
    const zip = await studio.download('Download subtitles');
    assert.equal(basename(zip), 'Night Ferry subtitles.zip');
    const files = unzipSync(readFileSync(zip));
    assert.deepEqual(
      Object.keys(files),
      SEASON.map(({ name }) => `${stemOf(name)}.douki.ass`),
    );
    for (const [i, bytes] of Object.values(files).entries()) {
      assertCues(await cuesOf(write(`${i}.ass`, bytes)), expectedIn(SEASON[i]), TOLERANCE);
    }
    await studio.says('Saved 3 of 4 episodes');
    await checkLooks();
  });

  it('keeps its messages clear of every control, and drops them with the view', async () => {
    const isClear = await page.evaluate(() =>
      [...document.querySelectorAll('main button:enabled')].every((button) => {
        button.focus();
        return (
          button.getBoundingClientRect().bottom <= document.querySelector('.activity').getBoundingClientRect().top + 1
        );
      }),
    );
    assert.ok(isClear);
    await studio.show('Sync');
    assert.doesNotMatch(await studio.text('.activity'), /Saved 3/);
    await studio.show('Apply');
  });

  it('shows one episode, and goes back to the list, by keyboard', async () => {
    await (await studio.control(`Watch ${SEASON[2].name}`)).press('Enter');
    await studio.says('2 lines placed, 0 left out');
    await studio.until(() => document.activeElement.innerText.includes('All episodes'));
    await page.keyboard.press('Enter');
    await studio.until((label) => document.activeElement.ariaLabel === label, `Watch ${SEASON[2].name}`);
  });

  it('saves them as MKVs, and a file that has gone costs only itself', async () => {
    write(`Night Ferry/${SEASON[0].name}`, 'Changed since');
    const saved = await studio.downloadAll('Download MKVs', 2);
    await studio.says('Saved 2 of 4 episodes');
    assert.match(await studio.text('.episode:nth-child(2)'), /Not saved/);
    for (const [i, episode] of SEASON.slice(1).entries()) {
      assert.equal(basename(saved[i]), `${stemOf(episode.name)}.douki.mkv`);
      await assertUntouched(file(episode.name), saved[i]);
      assertCues(await cuesOf(saved[i], 0, await pictureStart(saved[i])), expectedIn(episode), TOLERANCE);
    }
  });

  it('keeps its libraries through a reload, and says once that the listening stopped', async () => {
    for (const { name } of SEASON.slice(0, 2)) await studio.click(`Remove ${name}`);
    await hold(true);
    await studio.give('Add files', library);
    await studio.says('douki-library.zip');
    await studio.click('My sections');
    await studio.drop(file(SEASON[1].name));
    await studio.says('Listening to');
    await studio.idleExcept('Listening to');
    await page.reload();
    await studio.until(() => /douki-library\.zip\s+2 sections/.test(document.body.innerText));
    await studio.idle();
    assert.match((await studio.text('.activity')).trim(), /^The reload stopped the listening\.[^\n]*$/);
    assert.equal(await (await studio.control('My sections')).evaluate(({ checked }) => checked), false);
  });

  it('plays the audio track that is chosen, or says that it cannot', async () => {
    await page.evaluate(() => {
      const { play } = HTMLMediaElement.prototype;
      window.played = new Set();
      HTMLMediaElement.prototype.play = function () {
        window.played.add(this);
        return play.call(this);
      };
    });
    await studio.show('Sync');
    await studio.openMedia(file('two-tracks.mp4'));
    await studio.choose('Audio track', '1');
    await studio.until(() => document.querySelector('video').volume === 0);
    await studio.idle();
    await (await studio.control('Play')).click();
    await studio.until(() => [...window.played].some((each) => each.tagName === 'AUDIO' && each.currentTime > 0));
    const hertz = await page.evaluate(async () => {
      const context = new AudioContext();
      const analyser = new AnalyserNode(context, { fftSize: 4096 });
      context.createMediaElementSource([...window.played].find(({ tagName }) => tagName === 'AUDIO')).connect(analyser);
      document.querySelector('video').loop = true;
      const levels = new Float32Array(analyser.frequencyBinCount);
      do {
        await new Promise((resolve) => setTimeout(resolve, 50));
        analyser.getFloatFrequencyData(levels);
      } while (Math.max(...levels) < -45);
      return (levels.indexOf(Math.max(...levels)) * context.sampleRate) / analyser.fftSize;
    });
    assertNear(hertz, 1760, 30, 'the pitch');

    await studio.openMedia((await episodes())('ac3.mkv'));
    await studio.says('The preview has no sound: this browser cannot play its AC-3');
  });
});
