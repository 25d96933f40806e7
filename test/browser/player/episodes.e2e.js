/* global douki, errors, stage, video, Douki, Hls */
import assert from 'node:assert/strict';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { indexEntryOf, writeIndex } from '../../../plugin/core/format/library-index.ts';
import { scriptFromCues } from '../../../plugin/core/subtitles/script-from-cues.ts';
import { sectionOf } from '../../core/match/audio.js';
import { BROWSERS, launch } from '../../support/browsers.js';
import { catalogueWith } from '../../support/catalogue.js';
import { cached, ffmpeg, HLS } from '../../support/episode.js';
import { wav } from '../../support/music.js';
import { SCORES, episodeClips, joinClips, opening, RATE } from '../../support/series.js';
import { openPage, serveSite } from './site.js';

const [e1, e2, e3] = [1, 2, 3].map((number) => joinClips(episodeClips(number, SCORES[number])));
const sections = Object.entries({ e1, e2, opening }).map(([name, { samples, lines }]) => ({
  ...sectionOf(name, samples),
  tracks: [{ language: 'en', script: scriptFromCues(lines) }],
  fonts: [],
}));

/** Each episode's first scene, the opening, and the scene after it. Both scenes have a cue of episode 1. */
const streams = await cached(
  'episodes',
  async (folder) => {
    for (const [name, { samples }] of Object.entries({ e2, e3 })) {
      await writeFile(join(folder, `${name}.wav`), wav([samples.subarray(0, 130 * RATE)], RATE));
      await ffmpeg(
        folder,
        `-f lavfi -i color=0x203040:s=160x90:r=5:d=130 -i ${name}.wav -c:v libx264 -preset ultrafast -g 10`,
        `-ar 32000 -aac_coder fast -b:a 64k ${HLS} ${name}-.m3u8`,
      );
    }
  },
  new URL('../../support/series.js', import.meta.url),
);

const catalogue = await mkdtemp(join(tmpdir(), 'douki-catalogue-'));
await catalogueWith(catalogue, Object.fromEntries(sections.map((section) => [`${section.name}.douki`, section])));
after(() => rm(catalogue, { recursive: true }));

for (const name of BROWSERS) {
  describe(`A library of whole episodes in ${name}`, () => {
    let browser;
    before(async () => (browser = await launch(name)));
    after(() => browser.close());

    /** Plays an episode's stream at speed until all of it has been heard. */
    async function play(context, episode, syncUrl = '/douki.json', prepare = () => {}) {
      const site = await serveSite({
        '/streams/': streams,
        '/catalogue/': catalogue,
        '/douki.json': writeIndex(sections.map((section) => indexEntryOf(section, `${section.name}.douki`))),
        ...Object.fromEntries(sections.map((section) => [`/${section.name}.douki`, writeDouki(section)])),
      });
      context.after(site.close);
      const page = await openPage(context, browser, site.url);
      await prepare(page);
      await page.evaluate(
        async (episode, syncUrl) => {
          globalThis.errors = [];
          globalThis.douki = Douki.attach(video, { syncUrl, renderer: 'text-track' });
          douki.on('error', ({ message }) => errors.push(message));
          const hls = new Hls({ enableWorker: false, maxBufferLength: 20, maxMaxBufferLength: 20 });
          hls.loadSource(`/streams/${episode}-.m3u8`);
          hls.attachMedia(video);
          await video.play();
          while (!(douki.heard.at(-1)?.end > 129)) {
            await stage.until(() => douki.heard.at(-1)?.end > Math.min(129, video.currentTime + 15));
            await stage.seek(video, video.currentTime + 6);
          }
          video.pause();
        },
        episode,
        syncUrl,
      );
      const fetched = () => site.requests.map(({ path }) => path).filter((path) => path.endsWith('.douki'));
      return { page, fetched, site };
    }

    const shows = (page, { start, text }) =>
      page.evaluate(
        async (time, text) => {
          await stage.seek(video, time);
          await stage
            .until(() => String(stage.plainLines(video)) === text)
            .catch(() => {
              const { heard, matches } = douki;
              const seen = { lines: stage.plainLines(video), time: video.currentTime, heard, matches, errors };
              throw new Error(`"${text}" is not shown alone: ${JSON.stringify(seen)}`);
            });
        },
        start + 1,
        text,
      );
    const lyric = e2.lines.find(({ text }) => text === 'opening line 3');

    it("shows an episode's lines and its song's, each once, and fetches no other episode", async (context) => {
      const { page, fetched } = await play(context, 'e2');
      for (const line of [e2.lines[2], lyric, e2.lines.find(({ start }) => start > 100)]) await shows(page, line);
      assert.deepEqual(fetched(), ['/e2.douki', '/opening.douki']);
      assert.deepEqual(await page.evaluate(() => errors), []);
    });

    it('finds the episode and its song in a catalogue, and then looks nothing up', async (context) => {
      const { page, fetched, site } = await play(context, 'e2', '/catalogue/catalogue.json');
      for (const line of [e2.lines[2], lyric, e2.lines.find(({ start }) => start > 100)]) await shows(page, line);
      assert.deepEqual(fetched(), ['/catalogue/e2.douki', '/catalogue/opening.douki']);
      assert.deepEqual(await page.evaluate(() => [errors, douki.state.sections]), [[], 3]);
      const lastPiece = site.requests.findLastIndex(({ path }) => path.endsWith('.bin'));
      assert.ok(site.requests.slice(lastPiece).filter(({ path }) => path.startsWith('/streams/')).length > 10);
    });

    it('reports nothing when the catalogue is loaded again in the middle of a look-up', async (context) => {
      const loadAtFirstPiece = () => {
        const { fetch } = globalThis;
        globalThis.fetch = (url, init) => {
          if (String(url).includes('.bin'))
            globalThis.again ??= Promise.resolve().then(() => douki.load('/catalogue/catalogue.json'));
          return fetch(url, init);
        };
      };
      const { page } = await play(context, 'e2', '/catalogue/catalogue.json', (page) =>
        page.evaluate(loadAtFirstPiece),
      );
      await shows(page, e2.lines[2]);
      assert.deepEqual(await page.evaluate(() => [errors, 'again' in globalThis]), [[], true]);
    });

    it('shows only the song in an episode that it lacks, and fetches nothing for the shared music', async (context) => {
      const { page, fetched } = await play(context, 'e3');
      await shows(page, lyric);
      assert.deepEqual(await page.evaluate(() => douki.matches.map(({ section }) => section)), ['opening']);
      assert.deepEqual(fetched(), ['/opening.douki']);
    });
  });
}
