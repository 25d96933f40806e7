import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { unzipSync } from 'fflate';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { indexEntryOf, writeIndex } from '../../../plugin/core/format/library-index.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { BROWSERS } from '../../support/browsers.js';
import { wav } from '../../support/music.js';
import { serve } from '../../support/server.js';
import { assertNear } from './checks.js';
import { douki, startBrowser, staticHost } from './driver.js';
import { DURATION, episodes, FONT, lyricsAt, script, SONG } from './media.js';

// What is tested here does not differ between browsers; main-job.e2e.js has what does.
describe('editing in the studio', () => {
  let file, site, session, studio, page, archive;
  const routes = { '/page.douki': '<!doctype html><title>Sign in</title>', '/slow.json': () => {} };
  const write = (name, content) => (writeFileSync(join(session.folder, name), content), join(session.folder, name));
  const drop = async (path) => (await page.$('input[type=file]:not([accept])')).uploadFile(path);
  const edge = async (label) => Number(await (await studio.control(label)).evaluate((slider) => slider.ariaValueNow));

  async function drag(from, to) {
    const lanes = await page.$('.track');
    await lanes.scrollIntoView();
    const { x, y, width, height } = await lanes.boundingBox();
    await page.mouse.move(x + (width * from) / DURATION, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + (width * to) / DURATION, y + height / 2, { steps: 3 });
    await page.mouse.up();
  }

  before(async () => {
    [file, site, session] = await Promise.all([episodes(), staticHost(routes), startBrowser(BROWSERS[0])]);
    studio = await session.open(site.studio);
    ({ page } = studio);
  });
  after(async () => {
    await Promise.all([session?.close(), site?.close()]);
    assert.deepEqual(studio.errors, []);
  });

  it('names a codec that the browser lacks, and the way round it', async () => {
    await drop(file('ac3.mkv'));
    await studio.says('ac3.mkv: this browser cannot decode its AC-3');
    assert.match(await studio.text('[role=alert]'), /douki serve[^]*-c:a flac/);
  });

  it('says what is wrong with a file that it cannot use', async () => {
    await drop(write('notes.mkv', 'These are not the bytes of a video.'));
    await studio.says('notes.mkv: this is not an MP4');
    await drop(file('video.mp4'));
    await studio.says('video.mp4: this file has no audio');
  });

  it('makes an audio file one section, and says when that is silent', async () => {
    await studio.openMedia(write('hush.wav', wav([new Float32Array(40_000)], 8000)));
    assert.equal(await studio.valueOf('Name'), 'hush');
    await studio.says('the section is silent');
    await studio.click('Remove the work on this file');
    await studio.says('Drop in an episode, or a whole season');
  });

  it('takes a video, subtitles in a legacy encoding and a font in one drop', async () => {
    const translation = Buffer.from('1\r\n00:00:20,000 --> 00:00:22,000\r\nCanção número dois\r\n', 'latin1');
    const files = [
      ['second.mp4', readFileSync(file('second.mp4'))],
      ['song.en.ass', Buffer.from(script(lyricsAt(SONG.inSecond)))],
      ['song.pt-BR.srt', translation],
      ['serif.ttf', readFileSync(FONT)],
    ];
    await page.evaluate(
      (files) => {
        const dataTransfer = new DataTransfer();
        for (const [name, text] of files) {
          dataTransfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], name));
        }
        document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
      },
      files.map(([name, bytes]) => [name, bytes.toString('base64')]),
    );
    await studio.says('serif.ttf');
    await studio.click('Remove Subtitles');
    const { tracks, fonts } = readDouki(readFileSync(await studio.download('Download .douki')));
    assert.deepEqual(
      tracks.map(({ language, script }) => [language, plainCues(script).at(-1).text]),
      [
        ['en', 'Six'],
        ['pt-BR', 'Canção número dois'],
      ],
    );
    assert.equal(fonts.length, 1);
  });

  it('adds and trims a section with the mouse', async () => {
    await drag(2, 9);
    assertNear(await edge('Start of section'), 2, 0.1);
    await drag(9, 12);
    await studio.says('0:02 – 0:12');
    await drag(2, 20);
    await studio.until(() => document.querySelector('.row[aria-current=true]').innerText.match(/0:(09|10) – 0:12/));
  });

  it('adds, trims and removes a section with the keyboard, and undoes that', async () => {
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await (await studio.control('Playhead')).focus();
    await press('Home', 'ArrowRight', 'n', ...Array(5).fill('ArrowRight'), 'o');
    await (await studio.control('End of section (2)')).focus();
    await press('ArrowRight', 'ArrowRight');
    await studio.says('0:06.20');
    assert.deepEqual([await edge('Start of section (2)'), await edge('End of section (2)')], [1, 6.2]);

    await press('Delete');
    await studio.lacks('0:01 – 0:06');
    await studio.click('Undo');
    await studio.says('0:01 – 0:06');
  });

  it('refuses a name that is taken and a time that is none', async () => {
    await studio.type('Name', 'section');
    await studio.says('Another section has that name.');
    await studio.type('Start', 'soon');
    await studio.says('Write a time like');
  });

  it('knows the video again after a reload, and fingerprints a trimmed section anew', async () => {
    await studio.idle();
    await page.reload();
    await studio.says('0:01 – 0:06');
    await studio.click('opening');
    await studio.type('Start', '0:20.25');
    await studio.says('Open second.mp4 again to finish this section');
    await studio.openMedia(file('second.mp4'));
    const made = await studio.download('Download .douki');
    const [match] = JSON.parse(await douki('match', file('first.mkv'), made, '--json'));
    assertNear(match.start - match.sectionStart, SONG.inFirst + 20.25 - SONG.inSecond, 0.003);
  });

  it('names a library URL that fails, and cancels one that hangs', async () => {
    await studio.show('Apply');
    await studio.type('Library URL', `${site.url}/page.douki`);
    await studio.until(() => /page\.douki: .*HTML/.test(document.body.innerText));
    await studio.type('Library URL', `http://localhost:${site.port}/page.douki`);
    await studio.says('(CORS)');
    await studio.type('Library URL', `${site.url}/slow.json`);
    await studio.click('Cancel');
    await studio.idle();
  });

  it('reads back the library that it downloaded', async () => {
    await studio.show('Share');
    archive = await studio.download('Download library');
    await studio.show('Apply');
    await studio.click('My sections');
    await studio.give('Add files', archive);
    await studio.until(() => /douki-library\.zip\s+3 sections/.test(document.body.innerText));
  });

  it('cancels a search, and starts it again', async () => {
    await page.evaluate(() => {
      const watcher = new MutationObserver(() => {
        const task = document.querySelector('.task');
        if (!task?.textContent.startsWith('Listening')) return;
        watcher.disconnect();
        task.querySelector('button').click();
      });
      watcher.observe(document.body, { childList: true, subtree: true, characterData: true });
    });
    await studio.openMedia(file('first.mkv'));
    await studio.says('The search was cancelled.');
    await studio.click('Search again');
    await studio.control('Download MKV');
    assert.match(await studio.text('.matches'), /opening/);
  });

  it('adds the translation in a redirected index to the section with its fingerprint', async (context) => {
    const opening = readDouki(unzipSync(readFileSync(archive))['opening.douki']);
    const tracks = [
      { language: 'fr', script: opening.tracks[0].script.replace(/One|Two|Three|Four|Five|Six/g, 'Cinq') },
    ];
    const french = { ...opening, name: 'générique', tracks };
    const headers = { 'access-control-allow-origin': '*' };
    const library = await serve({
      '/latest/douki.json': (_, response) => response.writeHead(302, { ...headers, location: '/v2/douki.json' }).end(),
      '/v2/douki.json': (_, response) =>
        response.writeHead(200, headers).end(writeIndex([indexEntryOf(french, 'fr.douki')])),
      '/v2/fr.douki': (_, response) => response.writeHead(200, headers).end(writeDouki(french)),
    });
    context.after(library.close);
    const url = `${library.url}/latest/douki.json`;
    await studio.type('Library URL', url);
    await studio.until(() => document.querySelector('option[value=fr]'));
    await studio.choose('Language', 'fr');
    await studio.idle();
    assert.match(readFileSync(await studio.download('SRT'), 'utf8'), /Cinq/);
    assert.doesNotMatch(await studio.text('.matches'), /générique/);

    await studio.click(`Remove ${url}`);
    await studio.until(() => !document.querySelector('option[value=fr]'));
    await studio.idle();
  });

  it('leaves out a section that is unticked', async () => {
    assert.match(readFileSync(await studio.download('SRT'), 'utf8'), /Five/);
    await studio.click('Use opening');
    await studio.says('nothing to download');
  });
});
