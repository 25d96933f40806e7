import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { encode } from '@msgpack/msgpack';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { readLines } from '../../../plugin/core/subtitles/edit/lines.ts';
import { readFaces } from '../../../plugin/core/subtitles/fonts/font-file.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { BROWSERS } from '../../support/browsers.js';
import { fixturePath, GOLDEN } from '../../core/format/samples.js';
import { assertAccessible } from './accessibility.js';
import { assertCues, assertNear } from './checks.js';
import { startBrowser, staticHost } from './driver.js';
import { holdAt, paste, pasteLyrics, tapAlong } from './lyrics-driver.js';
import { episodes, FONT, LYRICS, SONG } from './media.js';
import { dumpStorage, loadStorage } from './stored.js';

const [BROWSER] = BROWSERS;

describe('lines and lyrics in the studio', () => {
  let file, site, session, studio, page, saved;
  const drop = async (...paths) => (await page.$('input[type=file]:not([accept])')).uploadFile(...paths);
  const download = async () => readDouki(readFileSync(await studio.download('Download .douki')));
  const isAccessible = () => BROWSER === 'chromium' && assertAccessible(page);
  const rows = () => page.$$eval('.line-list .row', (all) => all.map((row) => row.firstChild.textContent));
  const focusIs = (selector) => studio.until((selector) => document.activeElement.matches(selector), selector);
  const fontHas = ({ fonts }, letter) => readFaces(fonts[0])[0].has(letter.codePointAt(0));

  async function press(...chords) {
    for (const chord of chords) {
      const keys = chord.split('+');
      for (const key of keys) await page.keyboard.down(key);
      for (const key of keys.reverse()) await page.keyboard.up(key);
    }
  }

  async function reload() {
    await studio.idle();
    await page.reload();
  }

  before(async () => {
    [file, site, session] = await Promise.all([episodes(), staticHost(), startBrowser(BROWSER)]);
    studio = await session.open(site.studio);
    ({ page } = studio);
  });
  after(async () => {
    await Promise.all([session?.close(), site?.close()]);
    assert.deepEqual(studio.errors, []);
  });

  it('edits, splits, deletes and adds lines by keyboard, and the preview follows an undo and a redo', async () => {
    await studio.openMedia(file('first.mkv'));
    await studio.click('Edit lines');
    await (await studio.control('One')).focus();
    await press('ArrowDown', 'Enter');
    await focusIs('textarea');
    await page.keyboard.type('Two zany');
    await studio.click('Split');
    await studio.click('Three');
    await studio.showsYellow();
    await (await studio.control('Three')).focus();
    await press('Delete');
    await studio.showsYellow(false);
    await press('Control+z');
    await studio.showsYellow();
    // Ctrl+Shift+Z on a Russian keyboard.
    const redo = { key: 'Я', code: 'KeyZ', ctrlKey: true, shiftKey: true, bubbles: true };
    await page.evaluate((redo) => document.activeElement.dispatchEvent(new KeyboardEvent('keydown', redo)), redo);
    await studio.showsYellow(false);
    await studio.click('Add line');
    await focusIs('textarea');
    await page.keyboard.type('{New}');
    await press('Enter');
    await focusIs('.row[aria-current=true]');
    assert.deepEqual(await rows(), [LYRICS[0].text, 'Two', 'zany', '{New}', 'Four', 'Five', 'Six']);
  });

  it('takes times that are typed, dragged and nudged, and refuses an end before the start', async () => {
    await studio.type('End', '0:10');
    await studio.says('A line must end after it starts.');
    await studio.type('End', '0:16.5');
    await studio.click('Five');
    await studio.until(() => document.querySelector('textarea').value === 'Five');
    const [block, handle] = await Promise.all(['.line-block.chosen', '.handle.end'].map((each) => page.$(each)));
    await handle.scrollIntoView();
    const [{ width }, { x, y }] = await Promise.all([block.boundingBox(), handle.boundingBox()]);
    await page.mouse.move(x + 10, y + 30);
    await page.mouse.down();
    await page.mouse.move(x + 10 - width / 3, y + 30, { steps: 3 });
    await page.mouse.up();
    await (await studio.control('Start of the line')).focus();
    await press('ArrowRight', 'ArrowRight');
    await isAccessible();
  });

  it('keeps the edits through a reload, and subsets the font for the new letters', async () => {
    await reload();
    saved = await download();
    const edited = [
      { start: 4, end: 5.5, text: 'Two' },
      { start: 5.5, end: 7, text: 'zany' },
      { start: 8.25, end: 10.5, text: '{New}' },
      { start: 16.2, end: 18, text: 'Five' },
    ];
    assertCues(plainCues(saved.tracks[0].script), [LYRICS[0], LYRICS[3], LYRICS[5], ...edited], 0.04);
    assert.deepEqual([fontHas(saved, 'z'), fontHas(saved, 'q')], [true, false]);
  });

  it('times lyrics in a video with no subtitles, with a gap and a tap taken back', async () => {
    await studio.openMedia(file('late-audio.mkv'));
    await studio.click('Make the whole file one section');
    await studio.type('Start', '5');
    await pasteLyrics(studio, { words: ['Lan|tern light', '', 'きょう', 'Home'], translation: ['Luz', '-', 'Casa'] });
    await isAccessible();
    await studio.click('Start tapping');
    await tapAlong(studio, [{ start: 6, end: 8 }, { start: 8 }, { start: 8.5 }]);
    await press('Backspace');
    await studio.says('2 of 3');
    await holdAt(studio, 7);
    await press(' ');
    await studio.says('Not taken');
    await isAccessible();
    await holdAt(studio, 10);
    await press('e');
    await studio.click('Done');
    await studio.control('Add line');
    assert.deepEqual(await rows(), ['Lantern light', 'Luz', 'きょう']);
    await studio.says('Drop in a whole font');
    await studio.says('No font here has き ょ う, so the preview draws boxes');
    await studio.says('such as Noto Sans JP');
  });

  it('goes on from there at half speed, and times a press of the big button by the video’s clock', async () => {
    await studio.click('Time lyrics');
    await studio.click('Go on from line 3');
    await holdAt(studio, 12);
    await studio.click('50%');
    await studio.until(() => document.querySelector('video').currentTime > 12.1);
    await page.$eval('video', (video) => {
      const note = ({ timeStamp }) => {
        window.pressed = {
          now: video.currentTime,
          late: (performance.now() - timeStamp) / 1000,
          rate: video.playbackRate,
        };
      };
      addEventListener('pointerdown', note, { capture: true });
    });
    await page.click('.pad');
    await holdAt(studio, 40);
    await press(' ');
    await studio.says('Every line is timed');
    const { now, late, rate } = await page.evaluate(() => window.pressed);
    assert.equal(rate, 0.5);
    await studio.click('Done');
    await studio.click('Home');
    assertNear(Number((await studio.valueOf('Start')).slice(2)), now - late * rate, 0.03);
    await studio.type('Start', '12');
  });

  it('taps syllables into karaoke that fills, in a style that can be changed', async () => {
    await studio.click('Lantern');
    await studio.click('Tap syllables');
    await tapAlong(
      studio,
      [6.5, 7, 7.25, 8.1, 9].map((start) => ({ start })),
    );
    await press('Escape');
    await studio.control('Add line');
    for (const [time, isFilled] of [
      [6.3, false],
      [7.8, true],
      [6.3, false],
    ]) {
      await page.$eval('video', (video, time) => (video.currentTime = time), time);
      await studio.showsYellow(isFilled);
    }
    await studio.click('Blossom');
    const [{ script }] = (await download()).tracks;
    assert.match(script, /^Style: Lyrics,Arial,54,&H00C89CFF/m);
    assert.deepEqual(
      readLines(script).map(({ start, end, text }) => [start, end, text.replace(/^\{.*?\}/, '')]),
      [
        [1, 3, '{\\k50}{\\kf50}Lan{\\kf25}tern {\\kf75}light'],
        [3, 5, '{\\k10}{\\kf90}きょ{\\kf100}う'],
        [1, 3, 'Luz'],
        [7, 35, 'Home'],
        [7, 35, 'Casa'],
      ],
    );
  });

  it('reopens a .douki, and saves it unedited with the same bytes, after a reload too', async () => {
    const extra = (key) => ({ extra: encode({ [key]: [1, { deep: key }] }) });
    const [track] = saved.tracks;
    const layered = track.script.replace(/^Dialogue: 0(.*,)Four$/m, '$&\nDialogue: 1$1{\\blur3}Four');
    const odd = `${layered.replaceAll('\n', '\r\n').replaceAll('Dialogue: ', 'Dialogue:')}; the end`;
    saved = {
      ...saved,
      ...extra('x-section'),
      source: { ...saved.source, ...extra('x-source') },
      fingerprint: { ...saved.fingerprint, ...extra('x-fingerprint') },
      tracks: [
        { ...track, script: odd, ...extra('x-track') },
        { language: 'EN-gb', label: '', script: '' },
      ],
      fonts: [{ ...saved.fonts[0], ...extra('x-font') }],
    };
    const path = join(session.folder, 'theirs.douki');
    writeFileSync(path, writeDouki(saved));
    await drop(path);
    await studio.says('Add its video');
    await isAccessible();
    await reload();
    assert.deepEqual(readFileSync(await studio.download('Download .douki')), readFileSync(path));
  });

  it('edits a line in both its layers without the video, warns of a letter that its font lacks, and changes nothing else', async () => {
    await studio.click('Edit lines');
    await studio.click('Four');
    await studio.showsYellow();
    await paste(studio, 'Text', 'Quatre');
    await studio.says('lacks "Qt"');
    await studio.give('Add fonts', FONT);
    await studio.lacks('lacks "Qt"');
    const edited = await download();
    assert.ok(fontHas(edited, 'Q') && edited.fonts[0].data.length < 50_000);
    const [track, other] = saved.tracks;
    assert.deepEqual(edited, {
      ...saved,
      tracks: [{ ...track, script: track.script.replaceAll('Four', 'Quatre') }, other],
      fonts: [{ ...saved.fonts[0], data: edited.fonts[0].data }],
    });
  });

  it('finds it in another release, and shows each line there', async () => {
    await studio.give('Add its video', file('second.mp4'));
    await studio.says('Shown with second.mp4');
    await studio.click('Five');
    await studio.showsYellow();
    assertNear(await page.$eval('video', (video) => video.currentTime), SONG.inSecond + 16.45, 0.02);
  });

  it('saves an imported section whole, and says when a video does not have it', async () => {
    const path = fixturePath('no-metadata.douki');
    await drop(path, file('second.flac'));
    await studio.says('no-metadata was not found in second.flac');
    assert.deepEqual(await download(), readDouki(readFileSync(path), { name: path }));
  });

  // The fixture is what Chromium had stored after two of three lines were tapped, and a `.douki` file was edited. It
  // stands for people's projects, and is never made again.
  it('opens stored lyrics and a stored reopened section whole', async (context) => {
    const golden = JSON.parse(readFileSync(new URL('fixtures/golden-edits.json', import.meta.url)));
    const other = await staticHost({ '/empty.html': '<!doctype html><main>Empty</main>' });
    context.after(other.close);
    await page.goto(`${other.url}/empty.html`);
    await page.evaluate(loadStorage, golden);
    await page.goto(other.studio);

    const { name, extra, tracks, fonts } = await download();
    assert.deepEqual([name, extra, fonts], [GOLDEN.content.name, encode({ 'x-note': 1 }), GOLDEN.content.fonts]);
    const [english, japanese] = GOLDEN.content.tracks;
    assert.deepEqual(tracks, [{ ...english, script: english.script.replace('comes in', 'goes out') }, japanese]);

    await studio.choose('File to work on', golden.databases[0].stores.projects[0].key[0]);
    await studio.says('Timed here for');
    const lines = [
      { start: 1, end: 2, text: 'Lantern' },
      { start: 1, end: 2, text: 'Farol' },
      { start: 3, end: 4, text: 'Two' },
    ];
    assertCues(plainCues((await download()).tracks[0].script), lines, 0);
    await studio.click('Time lyrics');
    await studio.says('Go on from line 3');
    assert.equal(await page.$eval('textarea', ({ value }) => value), 'Lan|tern\nTwo\nThree');
    const { databases } = await page.evaluate(dumpStorage);
    assert.deepEqual(
      databases.find((each) => each.name === 'douki-studio'),
      golden.databases[0],
    );
  });
});
