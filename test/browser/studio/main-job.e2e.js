import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { unzipSync } from 'fflate';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { readIndex } from '../../../plugin/core/format/library-index.ts';
import { ALL_BROWSERS, reasonToSkip } from '../../support/browsers.js';
import { assertCues, assertNear, assertUntouched } from './checks.js';
import { douki, startBrowser, staticHost } from './driver.js';
import { cuesOf, DIALOGUE, episodes, FONT, LYRICS, lyricsAt, pictureStart, probe, SONG } from './media.js';

const NAME = '<img src=x> 歌/1';
/** A match's edges are found less exactly than its offset, and the first and last line are clipped to them. */
const EDGE = 0.1;

for (const name of ALL_BROWSERS) {
  describe(`the studio's main job in ${name}`, { skip: reasonToSkip(name) }, () => {
    let file, site, session, studio, made;
    before(async () => {
      [file, site, session] = await Promise.all([episodes(), staticHost(), startBrowser(name)]);
      studio = await session.open(site.studio);
    });
    after(async () => {
      await Promise.all([session?.close(), site?.close()]);
      assert.deepEqual(studio.errors, []);
    });

    it('finds the song in an MKV, and previews it with jassub', async () => {
      await studio.openMedia(file('first.mkv'));
      assert.equal(await studio.valueOf('Name'), 'opening');
      assert.deepEqual([await studio.valueOf('Start'), await studio.valueOf('End')], ['0:06.00', '0:30.00']);
      await studio.says('6 lines, 1 font');
      await studio.click('6 lines');
      await studio.click('Two');
      await studio.showsYellow();
      await (await studio.control('Playhead')).focus();
      for (let i = 0; i < 3; i++) await studio.page.keyboard.press('ArrowRight');
      await studio.showsYellow(false);
    });

    it('shows names and lines as text', async () => {
      await studio.type('Name', NAME);
      await studio.says(NAME);
      await studio.says(LYRICS[0].text);
      assert.equal(await studio.page.$('main img, main b'), null);
    });

    it('keeps the work through a reload, and finishes it without the video', async () => {
      await studio.page.waitForSelector('.section-form[aria-busy=false]');
      await studio.idle();
      await studio.page.reload();
      await studio.says('open first.mkv again');
      made = await studio.download('Download .douki');

      assert.equal(basename(made), '_img src=x_ 歌_1.douki');
      const section = readDouki(readFileSync(made));
      assert.deepEqual([section.name, section.source], [NAME, { file: 'first.mkv', start: SONG.inFirst }]);
      assert.equal(section.tracks[0].language, 'ja');
      assert.doesNotMatch(section.tracks[0].script, /Talk/);
      assert.ok(section.fonts[0].data.length < readFileSync(FONT).length / 5, 'the font is subset');
    });

    it('makes a file that matches in the CLI', async () => {
      const [match, ...others] = JSON.parse(await douki('match', file('second.mp4'), made, '--json'));
      assert.deepEqual([match.section, others], [NAME, []]);
      assertNear(match.start - match.sectionStart, SONG.inSecond, 0.003);
    });

    it('downloads the library with its index', async () => {
      const files = unzipSync(readFileSync(await studio.download('Download library')));
      const { entries } = readIndex(files['douki.json']);
      assert.deepEqual(
        entries.map((entry) => [entry.name, Buffer.from(files[decodeURIComponent(entry.url)])]),
        [[NAME, readFileSync(made)]],
      );
    });

    for (const episode of ['second.mkv', 'second.mp4']) {
      it(`applies it to ${episode}, and downloads an MKV with the same streams, the subtitles and the font`, async () => {
        await studio.show('Apply');
        await studio.openMedia(file(episode));
        await studio.showsYellow();
        await studio.until(() => document.body.textContent.includes('6 lines placed, 0 left out'));
        const mkv = await studio.download('Download MKV');

        await assertUntouched(file(episode), mkv);
        const origin = await pictureStart(file(episode));
        assertCues(await cuesOf(mkv, 0, origin), DIALOGUE, 0.011);
        const merged = await cuesOf(mkv, 1, origin);
        assertCues(merged, [...DIALOGUE, ...lyricsAt(SONG.inSecond)], EDGE);
        assertNear(merged.find(({ text }) => text === 'Three').start, SONG.inSecond + 8, 0.011);
        const { streamsOf } = await probe(mkv);
        assert.deepEqual(
          streamsOf('subtitle').map(({ codec_name, disposition }) => `${codec_name} ${disposition.default}`),
          ['ass 0', 'ass 1'],
        );
        assert.deepEqual(
          streamsOf('attachment').map(({ extradata_size }) => extradata_size),
          [readDouki(readFileSync(made)).fonts[0].data.length],
        );
      });
    }

    it('downloads the subtitles in the merge mode that is picked', async () => {
      await studio.choose('When lines collide', 'keep-first');
      const kept = await cuesOf(await studio.download('ASS'));
      assertCues(kept, [...DIALOGUE, ...lyricsAt(SONG.inSecond).slice(1)], EDGE);
      await studio.choose('When lines collide', 'move');
      await studio.choose('Merge with', '');
      assert.doesNotMatch(readFileSync(await studio.download('SRT'), 'utf8'), /the song/);
    });

    it('matches a file made by the CLI, on the same clock, in every container', async () => {
      const fromCli = join(session.folder, 'from-cli.douki');
      const range = ['--start', `${SONG.inFirst}`, '--end', `${SONG.inFirst + SONG.duration}`];
      await douki('create', file('first.mkv'), ...range, '--name', 'From the CLI', '-o', fromCli);
      await studio.click('My sections');
      await studio.give('Add files', fromCli);
      await studio.says('From the CLI');

      const containers = ['webm', 'mp3', 'flac', 'ogg', 'ts'].map((extension) => `second.${extension}`);
      for (const episode of [...containers, 'gap.mkv', 'late-audio.mkv', 'late-start.mkv']) {
        const inCli = douki('match', file(episode), fromCli, '--json');
        await studio.openMedia(file(episode));
        const cues = await cuesOf(await studio.download('ASS'));
        const [{ start, sectionStart }] = JSON.parse(await inCli);
        const third = cues.find(({ text }) => text === 'Three');
        assertNear(third.start, start - sectionStart + 8, 0.008, `the third line in ${episode}`);
      }
    });

    it('keeps to the picture where the timestamps start late', async () => {
      await studio.showsYellow();
      await studio.until(() => {
        const context = new OffscreenCanvas(1, 1).getContext('2d');
        context.drawImage(document.querySelector('video'), 0, 0);
        return context.getImageData(0, 0, 1, 1).data[1] > 200;
      });
      const mkv = await studio.download('Download MKV');
      const origin = await pictureStart(mkv);
      assertNear(origin, 10, 0.05);
      const third = (await cuesOf(mkv, 1, origin)).find(({ text }) => text === 'Three');
      assertNear(third.start, SONG.inSecond + 8, 0.011);
    });

    it('sent its host nothing, and needed nothing outside its folder', () => {
      assert.deepEqual(
        site.requests.filter(({ method, path }) => method !== 'GET' || !path.startsWith('/some/folder/')),
        [],
      );
    });
  });
}
