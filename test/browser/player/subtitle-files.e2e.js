/* global Douki, douki, errors, Hls, stage, video */
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { after, before, describe, it } from 'node:test';
import { zipSync } from 'fflate';
import { BROWSERS, launch } from '../../support/browsers.js';
import { toSrt } from '../../support/speech.js';
import { dialogue, DIALOGUE_STREAM, LATE } from './dialogue.js';
import { openPage, serveSite } from './site.js';

const { cues, routes } = await dialogue();
const FILE = '/dialogue/episode.mp4';

const assertNear = (actual, expected, slack = 0.25) =>
  assert.ok(Math.abs(actual - expected) < slack, `${actual} is not ${expected}`);

for (const name of BROWSERS) {
  describe(`A bare subtitle file in ${name}`, () => {
    let browser;
    let site;
    before(async () => {
      browser = await launch(name);
      site = await serveSite({
        ...routes,
        '/few.srt': toSrt(cues.slice(0, 3), 2),
        '/ep.en.srt': toSrt(cues, 3),
        '/ep.pt-BR.sdh.srt': toSrt(cues.map((cue, i) => ({ ...cue, text: `[música] Fala ${i + 1}` }))),
        '/ep.pt-BR.srt': toSrt(cues.map((cue, i) => ({ ...cue, text: `Fala ${i + 1}` }))),
      });
    });
    after(() => Promise.all([browser.close(), site.close()]));

    /** Attaches to the page's video and leaves it paused. hls.js buffers the whole of a stream. */
    async function open(context, source, options) {
      const page = await openPage(context, browser, site.url);
      site.requests.length = 0;
      await page.evaluate(
        (source, options) => {
          globalThis.errors = [];
          globalThis.douki = Douki.attach(video, { renderer: 'text-track', storage: null, ...options });
          douki.on('error', ({ code, message }) => errors.push({ code, message }));
          if (!source.endsWith('.m3u8')) return void Object.assign(video, { preload: 'auto', src: source });
          const hls = new Hls({ enableWorker: false, maxBufferLength: 600 });
          hls.loadSource(source);
          hls.attachMedia(video);
        },
        source,
        options,
      );
      return page;
    }

    const fileWith = (page, key, value) =>
      page.evaluate(
        (key, value) => stage.until(() => douki.state.subtitles.find((file) => file.shown && file[key] === value)),
        key,
        value,
      );
    const showsAt = (page, { start, text }, shift = 0) =>
      page.evaluate(
        async (time, text) => {
          await stage.seek(video, time);
          await stage.until(() => stage.plainLines(video).join() === text, text);
        },
        start + shift + 0.4,
        text,
      );
    const heardWhole = (page) => page.evaluate(() => stage.until(() => douki.heard[0]?.end > video.duration - 0.5));
    const asked = (file) => site.requests.some(({ path }) => path === `/dist/douki-${file}.js`);

    it('is synced by speech that was buffered before it came, and saved as a section that matches', async (context) => {
      const page = await open(context, DIALOGUE_STREAM);
      await heardWhole(page);
      assert.deepEqual(['files', 'aligner', 'speech'].filter(asked), []);
      const first = await page.evaluate(async () => {
        await douki.addSubtitles(new File([await (await fetch('/late.srt')).blob()], 'Episode 1.en.srt'));
        return { ...douki.state.subtitles[0], ...douki.matches[0] };
      });
      assert.deepEqual([first.status, first.language, first.start, first.sectionStart], ['unsynced', 'en', 0, 0]);
      const { by, offset, rate, leftOut } = await fileWith(page, 'status', 'synced');
      assert.deepEqual([by, rate, leftOut], ['speech', 1, 0]);
      assertNear(offset, -LATE);
      await showsAt(page, cues[3]);

      site.routes['/saved.douki'] = Buffer.from(await page.evaluate(async () => [...(await douki.exportSection())]));
      assert.deepEqual(await page.evaluate(() => errors), []);
      const next = await open(context, FILE, { syncUrl: '/saved.douki' });
      await showsAt(next, cues[30]);
      const match = await next.evaluate(() => douki.matches.findLast(({ start }) => start < video.currentTime));
      assert.equal(match.section, 'Episode 1.en');
      assertNear(match.start, match.sectionStart, 0.1);
    });

    it('is synced from a file that is read ahead, and is in time at once on the next visit', async (context) => {
      const page = await open(context, FILE);
      await page.evaluate(async () => {
        globalThis.douki = Douki.attach(video, { subtitles: '/late.srt', renderer: 'text-track' });
        for (let time = 0; time < 100 && !douki.state.subtitles[0]?.by; time += 20) {
          await stage.seek(video, time);
          await stage.until(() => douki.heard.at(-1)?.end > time + 19);
        }
      });
      assertNear((await fileWith(page, 'status', 'synced')).offset, -LATE);

      const again = await openPage(context, browser, site.url);
      const [remembered, forgetful] = await again.evaluate(async (src) => {
        video.src = `${src}?token=2`;
        await stage.nextEvent(video, 'loadedmetadata');
        const states = [];
        for (const storage of [undefined, null]) {
          const douki = Douki.attach(video, { storage, renderer: 'text-track' });
          await douki.addSubtitles('/late.srt');
          states.push(douki.state.subtitles[0]);
        }
        localStorage.clear();
        return states;
      }, FILE);
      assert.deepEqual([remembered.status, remembered.remembered, forgetful.status], ['synced', true, 'unsynced']);
      assertNear(remembered.offset, -LATE);
    });

    it('is synced by the page’s own track where nothing can be heard, and the track is left off', async (context) => {
      const page = await open(context, `http://localhost:${site.port}${FILE}`);
      await page.evaluate(async () => {
        video.append(Object.assign(document.createElement('track'), { id: 'own', src: '/site.vtt' }));
        await douki.addSubtitles('/late.srt');
        await stage.until(() => douki.state.reason === 'cross-origin');
      });
      const { by, offset } = await fileWith(page, 'status', 'synced');
      assert.equal(by, 'track');
      assertNear(offset, -LATE, 0.05);
      await showsAt(page, cues[7]);
      assert.equal(await page.$eval('#own', ({ track }) => track.mode), 'disabled');
      assert.ok(!asked('speech'));
    });

    it('goes by the speech where the page’s track has the same wrong times', async (context) => {
      const page = await open(context, DIALOGUE_STREAM);
      await page.evaluate(async (cues) => {
        const track = video.addTextTrack('subtitles');
        for (const { start, end } of cues) track.addCue(new VTTCue(start + 3, end + 3, 'Une réplique'));
        await douki.addSubtitles('/ep.en.srt');
      }, cues);
      const { by, offset } = await fileWith(page, 'status', 'synced');
      assert.equal(by, 'speech');
      assertNear(offset, -3);
    });

    it('shows at its own times until a line is said to be spoken now, and starts afresh with a new source', async (context) => {
      const page = await open(context, FILE, { subtitles: '/few.srt' });
      await fileWith(page, 'status', 'too-few-lines');
      await showsAt(page, cues[1], 2);
      await page.evaluate(async (time) => {
        douki.nudge(1);
        await stage.seek(video, time);
        await douki.spokenNow(douki.lines[1]);
      }, cues[1].start + 0.3);
      const { delay, subtitles } = await page.evaluate(() => douki.state);
      assert.deepEqual([delay, subtitles[0].status, subtitles[0].by], [0, 'synced', 'hand']);
      assertNear(subtitles[0].offset, -2);
      await showsAt(page, cues[2]);

      await page.evaluate(() => void (video.src = '/dialogue/music.mp4'));
      assert.equal((await fileWith(page, 'status', 'too-few-lines')).offset, 0);
      await page.evaluate(() => douki.addSubtitles('/late.srt'));
      await fileWith(page, 'status', 'no-speech');
    });

    it('is the dialogue of a list by language, and is refused if it is of another episode', async (context) => {
      const page = await open(context, DIALOGUE_STREAM, {
        subtitles: ['/ep.en.srt', '/ep.pt-BR.sdh.srt', '/ep.pt-BR.srt'],
        language: 'pt',
      });
      assert.equal((await fileWith(page, 'status', 'in-time')).name, 'ep.pt-BR.srt');
      await page.evaluate(() => douki.setLanguage('en'));
      assertNear((await fileWith(page, 'status', 'synced')).offset, -3);
      await showsAt(page, cues[5]);

      await page.evaluate(() => douki.addSubtitles('/other.srt'));
      const { name, offset } = await fileWith(page, 'status', 'does-not-fit');
      assert.deepEqual([name, offset], ['other.srt', 0]);
      await page.evaluate(() => douki.removeSubtitles('other.srt'));
      await showsAt(page, cues[6]);
    });

    it('may be lyrics in a ZIP or a track of an .mks file, and pictures are named as such', async (context) => {
      const lyrics = zipSync({ 'song.ja.lrc': Buffer.from('[00:01.00]<00:01.00>灯<00:02.00>り<00:03.00>') });
      const toMks = '-v error -f srt -i - -c copy -metadata:s:0 language=ger -f matroska -'.split(' ');
      site.routes['/lyrics.zip'] = Buffer.from(lyrics);
      site.routes['/track.mks'] = execFileSync('ffmpeg', toMks, { input: toSrt(cues.slice(0, 3)) });
      const page = await open(context, FILE);
      await page.evaluate(() => douki.addSubtitles('/lyrics.zip'));
      await showsAt(page, { start: 1, text: '灯り' });
      await page.evaluate(() => douki.addSubtitles('/track.mks'));
      await showsAt(page, cues[2]);
      assert.deepEqual(await page.evaluate(() => douki.state.subtitles.map(({ language }) => language)), ['de', 'ja']);
      const pictures = page.evaluate(() => douki.addSubtitles(new File(['# VobSub index file, v7'], 'film.idx')));
      await assert.rejects(pictures, /VobSub.*pictures/);
    });

    it('that is bad, or given as a library, gets an error that says why', async (context) => {
      const page = await open(context, FILE, { syncUrl: '/late.srt', subtitles: ['/missing.srt', '/few.srt'] });
      const { events, rejections, names } = await page.evaluate(async () => {
        await stage.until(() => errors.length === 2);
        const rejections = [];
        const keep = ({ code, message }) => rejections.push(`${code} ${message}`);
        for (const source of [new File([], 'empty.srt'), '/song.douki', 7])
          await douki.addSubtitles(source).catch(keep);
        const names = douki.state.subtitles.map(({ name }) => name);
        douki.removeSubtitles();
        await douki.exportSection().catch(keep);
        return { events: errors.map(({ code, message }) => `${code} ${message}`).sort(), rejections, names };
      });
      assert.deepEqual(names, ['few.srt']);
      const expected = [
        /^not-douki .*late\.srt: this is a subtitle file.*addSubtitles/,
        /^not-found .*missing\.srt: not found/,
        /^invalid-subtitles empty\.srt: the file is empty/,
        /^invalid-subtitles .*song\.douki: this is a \.douki file/,
        /^invalid-argument subtitles must be/,
        /^not-found no subtitle file/,
      ];
      const said = [...events, ...rejections];
      expected.forEach((pattern, i) => assert.match(said[i], pattern));
    });
  });
}
