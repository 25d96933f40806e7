// Make's promise that no work is lost, in every browser: it rests on their storage, tabs and clocks.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { BROWSERS } from '../../support/browsers.js';
import { music, wav } from '../../support/music.js';
import { speechEpisode } from '../../support/speech.js';
import { assertNear } from './checks.js';
import { startBrowser, staticHost } from './driver.js';
import { paste, pasteLyrics, tapAlong } from './lyrics-driver.js';
import { script } from './media.js';
import { dumpStorage, loadStorage } from './stored.js';

/** The seed 71 gives the file that the golden project was made from. */
const song = (seed) => wav([music(seed, 30, 8000)], 8000);
const cuesIn = ({ tracks }) =>
  tracks.flatMap(({ script }) => plainCues(script).map(({ start, end, text }) => `${start}-${end} ${text}`));

for (const name of BROWSERS) {
  describe(`Make in ${name}`, () => {
    let site, session, studio, page, made;
    function write(file, content) {
      const path = join(session.folder, file);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
      return path;
    }
    const download = async () => readDouki(readFileSync((made = await studio.download('Download .douki'))));
    const boxes = () => page.$$eval('textarea', (all) => all.map(({ value }) => value.split('\n').join('/')));
    const rowsAre = (rows, tab = studio) =>
      tab.until(
        (rows) =>
          [...document.querySelectorAll('.line-list .row')].map((row) => row.firstChild.textContent).join('/') === rows,
        rows,
      );
    async function choose(text, tab = studio) {
      await tab.click(text);
      await tab.until((text) => document.querySelector('textarea')?.value.startsWith(text), text);
    }
    /** It works in a tab that does not have the focus. */
    async function retype(from, to, tab = studio) {
      await choose(from, tab);
      await tab.page.$eval('textarea', (area, to) => ((area.value = to), area.dispatchEvent(new Event('input'))), to);
      await tab.control(to);
      await tab.idle();
    }

    before(async () => {
      const routes = { '/empty.html': '<!doctype html><main>Empty</main>' };
      [site, session] = await Promise.all([staticHost(routes), startBrowser(name)]);
      studio = await session.open(`${site.url}/empty.html`);
      ({ page } = studio);
    });
    after(async () => {
      await Promise.all([session?.close(), site?.close()]);
      assert.deepEqual(studio.errors, []);
    });

    // The fixture is what the studio of commit e687111 had stored in Chromium: a section removed after its lyrics were
    // timed, an edited subtitle file, and lyrics that were half tapped at a reload, and then corrected, split and
    // deleted from. It stands for people's projects, and is never made again.
    it('opens a stored project with half-tapped lyrics whole', async () => {
      const golden = JSON.parse(readFileSync(new URL('fixtures/golden-lyrics.json', import.meta.url)));
      await page.evaluate(loadStorage, golden);
      await page.goto(site.studio);
      assert.deepEqual(cuesIn(await download()).sort(), [
        '10-11 Mm',
        '12-22 Carry me home',
        '12-22 Leva-me',
        '26-28 All aboard',
        '4-6 Lantern light',
        '4-6 Luz',
        '6-10 Sobre a água',
        '6-7.8 Over the',
        '7.8-10 water we go',
      ]);
      await studio.says('In no section');
      await studio.click('Time lyrics');
      await studio.says('Go on from line 5');
      assert.deepEqual(await boxes(), [
        'Lan|tern light/Over the/water we go/Carry me home/Lan|tern light/Far a|way',
        'Luz/Sobre a água/-/Leva-me/-/Longe',
      ]);
      const { databases } = await page.evaluate(dumpStorage);
      assert.deepEqual(
        databases.find((each) => each.name === 'douki-studio'),
        golden.databases[0],
      );
    });

    it('knows its file from another of the same name, size and length, and keeps its edits when both are dropped again', async () => {
      await studio.drop(write('other/ferry.wav', song(72)));
      await studio.until(() => document.querySelector('.file-title option:checked')?.text === 'ferry.wav (2)');
      const subtitles = write('ferry.en.ass', script([{ start: 26, end: 28, text: 'Al aboard' }]));
      await studio.drop(write('ferry.wav', song(71)), subtitles);
      await studio.says('Kept the lines that you edited in ferry.en.ass');
      assert.equal((await page.$$('.file-title option')).length, 2);
    });

    it('leaves a removed section’s lyrics out of the next, and offers them', async () => {
      await studio.click('Remove section');
      await studio.click('Make the whole file one section');
      await studio.type('Start', '5');
      await studio.type('End', '25');
      await studio.says('No subtitles fall in this section');
      await studio.click('Use in section');
      await studio.says('Timed here for section');
      await studio.click('Remove the work on this file');
      await studio.lacks('ferry.en.ass');
    });

    it('leaves the open line untimed at a reload, and goes on from it', async () => {
      await studio.type('Start', '5');
      await pasteLyrics(studio, { words: ['Red baot', 'Blue sea', 'Hum', 'Home'], translation: ['R', 'B', 'M', 'H'] });
      await studio.click('Start tapping');
      await tapAlong(studio, [{ start: 6 }, { start: 8 }, { start: 12 }]);
      await studio.idle();
      await page.reload();
      await studio.says('2 lines of the lyrics are not timed yet');
      await studio.openMedia(join(session.folder, 'other/ferry.wav'));
      await studio.click('Time lyrics');
      await studio.click('Go on from line 3');
      await tapAlong(studio, [{ start: 12, end: 14 }]);
      await studio.click('Done');
      await rowsAre('Red baot/R/Blue sea/B/Hum/M');
    });

    it('has one document behind Edit lines and Time lyrics', async () => {
      await retype('Red', 'Red boat');
      await choose('Blue');
      await studio.click('Split');
      await choose('Hum');
      // By script, since a pointer's second click may miss a button that the first has moved.
      for (const detail of [1, 2]) {
        const click = (button, detail) => button.dispatchEvent(new MouseEvent('click', { detail, bubbles: true }));
        await (await studio.control('Delete')).evaluate(click, detail);
      }
      await studio.click('Time lyrics');
      await studio.says('Go on from line 4');
      assert.deepEqual(await boxes(), ['Red boat/Blue/sea/Home', 'R/B/B/H']);
      await paste(studio, 'Lyrics', 'Red boat\nGreen\nsea\nHome');
      await studio.click('Back');
      await rowsAre('Red boat/R/Green/B/sea/B');
    });

    it('refuses a time that it would not keep, and says why', async () => {
      await choose('Red');
      await studio.type('Start', '4');
      await studio.says('The section is from 0:05.00 to 0:30.00');
      await page.keyboard.press('Escape');
      await studio.click('Done');
      await studio.type('End', '20');
      await studio.type('Start', '22');
      await studio.says('A section must end after it starts');
      await page.keyboard.press('Escape');
      await studio.click('Edit lines');
    });

    it('shows two tabs each other’s edits, and keeps both when one has not heard of the other’s', async () => {
      await studio.idle();
      const other = await session.open(site.studio);
      await other.click('Edit lines');
      await retype('Green', 'Grey', other);
      await rowsAre('Red boat/R/Grey/B/sea/B');

      await other.page.evaluate(() => (BroadcastChannel.prototype.postMessage = () => {}));
      await retype('sea', 'sky', other);
      await retype('Red', 'Old boat');
      await rowsAre('Old boat/R/Grey/B/sky/B', other);
      await other.close();
      await page.bringToFront();
      await studio.click('Done');
      assert.deepEqual(cuesIn(await download()).sort(), [
        '1-3 Old boat',
        '1-3 R',
        '3-5.5 B',
        '3-5.5 Grey',
        '5.5-7 B',
        '5.5-7 sky',
      ]);
    });

    it('puts an LRC on its song, and shifts all its lines', async () => {
      await studio.click('Remove Lyrics');
      await studio.drop(write('words.lrc', '[00:01.00]One\n[00:04.00]Two\n[00:09.00]Three\n[00:12.00]\n'));
      await studio.says('placed on ferry from 0:05.00');
      await studio.click('Edit lines');
      await studio.click('Shift all');
      await studio.type('Seconds to add', '-0.6');
      await studio.click('0.1 s later');
      assert.deepEqual(cuesIn(await download()), ['0.5-3.5 One', '3.5-8.5 Two', '8.5-11.5 Three']);
    });

    it('trims a reopened section, and shows its lines by its own clock', async () => {
      await studio.drop(made, join(session.folder, 'other/ferry.wav'));
      await studio.says('Shown with ferry.wav');
      await studio.type('Start', '4');
      await studio.type('End', '12');
      const trimmed = await download();
      assert.deepEqual([trimmed.duration, trimmed.source.start], [8, 9]);
      assert.deepEqual(cuesIn(trimmed), ['0-4.5 Two', '4.5-7.5 Three']);
      await studio.click('Edit lines');
      await choose('Three');
      await studio.says('0:08.75 / 0:15');
      assertNear(await page.$eval('video', (video) => video.currentTime), 13.75, 0.02);
    });

    if (name !== BROWSERS[0]) return;

    it('places an LRC by ear where that is sure, and undoes it', async () => {
      const { wav, cues } = await speechEpisode({ lines: 24 });
      const stamp = (seconds) => `[${new Date(1000 * seconds).toISOString().slice(14, 22)}]`;
      const lrc = (lines, by) =>
        lines.map(({ start, end, text }) => `${stamp(start + by)}${text}\n${stamp(end + by)}\n`).join('');
      const firstStart = async () => plainCues((await download()).tracks[0].script)[0].start;
      await studio.drop(write('sung.wav', wav), write('late.lrc', lrc(cues, 4)));
      await studio.says('Placed late.lrc on sung by ear');
      assertNear(await firstStart(), cues[0].start, 0.25);
      await studio.click('Undo');
      await studio.lacks('by ear');
      assertNear(await firstStart(), cues[0].start + 4, 0.02);

      await studio.click('Remove late.lrc');
      const other = (await speechEpisode({ seed: 2, lines: 24 })).cues;
      await studio.drop(write('other.lrc', lrc(other, 2)));
      await studio.says('other.lrc keeps its own times. Listening to the song could not make sure of that.');
      assertNear(await firstStart(), other[0].start + 2, 0.02);
    });
  });
}
