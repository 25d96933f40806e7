import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { zipSync } from 'fflate';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { BROWSERS } from '../../support/browsers.js';
import { cached, ffmpeg } from '../../support/episode.js';
import { wav } from '../../support/music.js';
import { speechEpisode, toSrt } from '../../support/speech.js';
import { assertAccessible } from './accessibility.js';
import { assertCues, assertNear } from './checks.js';
import { startBrowser, staticHost } from './driver.js';
import { cuesOf, script } from './media.js';

const LINES = 44;
/** The video has a break of this many seconds before this line, and the file is late by this many. */
const BREAK = { line: 22, seconds: 20 };
const LATE = 7;
const BY_SPEECH = 0.25;
const BY_TRACK = 0.04;
/** A scene before the video starts. */
const CUT_LINE = { start: 0.5, end: 2.5, text: '<img src=x> Previously' };

const master = await speechEpisode({ lines: LINES });
const broadcast = await speechEpisode({ lines: LINES, breaks: { [BREAK.line]: BREAK.seconds } });
const late = master.cues.map((cue) => ({ ...cue, start: cue.start + LATE, end: cue.end + LATE }));

async function makeFiles(folder) {
  const write = (name, content) => writeFile(join(folder, name), content);
  const run = (...args) => ffmpeg(folder, ...args);
  const translated = broadcast.cues.map((cue, i) => ({ ...cue, text: `Zeile ${i}` }));
  await write('late.srt', Buffer.from(`\ufeff${toSrt(late).replaceAll('\n', '\r\n')}`, 'utf16le'));
  await write('late.ass', script([CUT_LINE, ...late].map((cue) => ({ ...cue, style: 'OP' }))));
  const tenths = late.map(({ start, end, text }) => `[${Math.round(start * 10)}][${Math.round(end * 10)}]${text}\n`);
  await write('packed.zip', zipSync({ 'mpl2.txt': Buffer.from(tenths.join('')) }));
  await write('season.zip', zipSync({ 'E01.srt': Buffer.from('Not this one'), 'E02.srt': Buffer.from(toSrt(late)) }));
  await write('right.srt', broadcast.srt);
  const other = await speechEpisode({ seed: 2, lines: LINES });
  await write('other.srt', other.srt);
  await write('thin.srt', toSrt(other.cues.slice(0, 8)));
  await write('few.srt', toSrt(late.slice(0, 3)));
  await write('empty.srt', '');
  await write('track.srt', toSrt(translated));
  await write('late-track.srt', toSrt(translated, 4));
  await write('scant-track.srt', toSrt(translated.slice(0, 15)));
  await write('talk.wav', broadcast.wav);
  await write('silence.wav', wav([new Float32Array(8000 * 60)], 8000));
  const picture = `-f lavfi -i color=0x203040:160x90:2:${broadcast.duration}`;
  await run(picture, '-i talk.wav -c:v libx264 -preset ultrafast -c:a flac talk.mkv');
  const whole = readFileSync(join(folder, 'talk.mkv'));
  await write('downloading.mkv', whole.subarray(0, whole.length / 2));
  await run('-i talk.mkv -i track.srt -c copy -metadata:s:s language=ger with-track.mkv');
  await run('-i talk.mkv -i scant-track.srt -c copy with-scant-track.mkv');
  await run('-i talk.mkv -i late-track.srt -c copy -metadata:s:s language=ger with-late-track.mkv');
  await run('-i talk.mkv -i silence.wav -map 0:v -map 1 -map 0:a -c copy -c:a flac show-e02.mkv');
  await run('-i with-track.mkv -c copy -c:a ac3 -ar 32000 -avoid_negative_ts disabled ac3.mkv');
}

for (const name of BROWSERS) {
  describe(`the studio's Sync view in ${name}`, () => {
    let file, site, session, studio;
    const hasFetchedWeights = () => site.requests.some(({ path }) => path.endsWith('worker-detector.js'));
    const figures = () =>
      studio.page.$$eval('.figures div', (all) =>
        Object.fromEntries(all.map((each) => [...each.children].map(({ textContent }) => textContent))),
      );
    const canDownload = () => studio.page.$eval('[aria-label=Result] .primary', (button) => !button.disabled);
    const checkAccess = () => name === 'chromium' && assertAccessible(studio.page);

    before(async () => {
      const folder = await cached('studio-sync', makeFiles, import.meta.filename);
      file = (name) => join(folder, name);
      [site, session] = await Promise.all([staticHost(), startBrowser(name)]);
      studio = await session.open(`${site.studio}#sync`);
    });
    after(async () => {
      await Promise.all([session?.close(), site?.close()]);
      assert.deepEqual(studio.errors, []);
    });

    it('takes the subtitles first, and goes by the track where the audio cannot be decoded, with no weights', async () => {
      await studio.give('Choose files', file('late.srt'));
      await studio.says('Now drop in the video for late.srt');
      await checkAccess();
      await studio.openMedia(file('ac3.mkv'));
      await studio.says('Put in time, by the video’s own track (German)');
      await studio.says('the track was not checked');
      assertCues(await cuesOf(await studio.download('Download subtitles')), broadcast.cues, BY_TRACK);
      await studio.choose('Go by', 'speech');
      await studio.says('cannot decode its AC-3');
      assert.equal(hasFetchedWeights(), false);
    });

    it('syncs by speech where the video’s track has only some lines, and says what it did', async () => {
      await studio.openMedia(file('with-scant-track.mkv'));
      await studio.says('Put in time, by the speech');
      const { Offset, ...others } = await figures();
      assert.match(Offset, /s earlier$/);
      assertNear(parseFloat(Offset), LATE, BY_SPEECH);
      assert.deepEqual(others, { Speed: 'Unchanged', 'Breaks and cuts': '1', 'Lines placed': `${LINES} of ${LINES}` });
      assertNear(parseFloat(await studio.text('[aria-label="Breaks and cuts"]')), BREAK.seconds, BY_SPEECH);
      assert.ok(hasFetchedWeights());
    });

    it('shows the plot, and saves it as a file that a browser reads', async () => {
      const description = /^late\.srt: Put in time, by the speech.*1 break, 44 of 44 lines placed/;
      assert.match(await studio.page.$eval('.sync-plot desc', ({ textContent }) => textContent), description);
      const saved = readFileSync(await studio.download('Save the plot'), 'utf8');
      const parse = (svg) =>
        new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement.firstChild.textContent;
      assert.match(await studio.page.evaluate(parse, saved), description);
    });

    it('draws the lines before and after, and the speech, each at its time', async () => {
      // The timeline opens on 40 seconds.
      const startsOf = (lane) =>
        studio.page.$$eval(`${lane} span`, (bars) => bars.map(({ style }) => (40 * parseFloat(style.left)) / 100));
      const [before, spoken, after] = await Promise.all(['.before', '.spoken', '.after'].map(startsOf));
      const { start } = broadcast.cues[0];
      assertNear(before[0], start + LATE, 0.02);
      assertNear(after[0], start, BY_SPEECH);
      const distances = broadcast.cues
        .slice(0, 5)
        .map((cue) => Math.min(...spoken.map((time) => Math.abs(time - cue.start))));
      assertNear(distances.sort((a, b) => a - b)[2], 0, BY_SPEECH, 'the median distance from a line to drawn speech');
    });

    it('downloads the file in its own encoding, with only the times changed', async () => {
      const path = await studio.download('Download subtitles');
      const withoutTimes = (path) => readFileSync(path, 'utf16le').replace(/\d\d:\d\d:\d\d,\d{3}/g, '');
      assert.equal(basename(path), 'late.synced.srt');
      assert.equal(withoutTimes(path), withoutTimes(file('late.srt')));
      assertCues(await cuesOf(path), broadcast.cues, BY_SPEECH);
    });

    it('takes a ZIP of a format that it cannot write, and downloads SRT', async () => {
      // So that the last file's result is not taken for this one's.
      await studio.give('Try another', file('few.srt'));
      await studio.says('too few lines to tell');
      await studio.give('Try another', file('packed.zip'));
      await studio.says('Put in time, by the speech');
      const path = await studio.download('Download subtitles');
      assert.equal(basename(path), 'packed.synced.srt');
      assertCues(await cuesOf(path), broadcast.cues, BY_SPEECH + 0.05);
    });

    it('lists a line that it left out, as text, and previews before and after by keyboard', async () => {
      await studio.give('Try another', file('late.ass'));
      await studio.click('1 line left out, before the video starts');
      await studio.says(CUT_LINE.text);
      assert.equal((await figures())['Lines placed'], `${LINES} of ${LINES + 1}`);
      assert.equal(await studio.page.$('main img'), null);
      await studio.showsYellow();
      await (await studio.control('After')).focus();
      await studio.page.keyboard.press('ArrowLeft');
      await studio.showsYellow(false);
      await checkAccess();
    });

    it('says when it is not sure, and applies its guess until it is taken back or the file changes', async () => {
      await studio.give('Try another', file('thin.srt'));
      await studio.says('Not sure where the lines belong');
      await studio.says('The best guess · not applied');
      assert.equal(await canDownload(), false);
      const advice = await studio.text('[aria-label=Result]');

      await studio.click('Apply the best guess');
      await studio.says('Timed by the best guess');
      const shown = await figures();
      assert.ok(advice.includes(shown.Offset), `${shown.Offset} in ${advice}`);
      const cues = await cuesOf(await studio.download('Download subtitles'));
      assert.equal(`${cues.length} of 8`, shown['Lines placed']);
      assert.notEqual(cues[0].start, (await cuesOf(file('thin.srt')))[0].start);

      await studio.click('Take the guess back');
      await studio.click('Apply the best guess');
      await studio.says('Timed by the best guess');
      await studio.give('Try another', file('few.srt'));
      await studio.says('too few lines to tell');
    });

    for (const [subtitles, message] of [
      ['other.srt', 'does not fit this video'],
      ['few.srt', 'too few lines to tell'],
    ]) {
      it(`says of ${subtitles}: ${message}`, async () => {
        await studio.give('Try another', file(subtitles));
        await studio.says(message);
        assert.equal(await canDownload(), false);
        assert.equal(await studio.page.$('.after span'), null);
        await studio.says('none moved');
      });
    }

    it('leaves a file that is in time as it is, and keeps it when the next cannot be read', async () => {
      await studio.give('Try another', file('right.srt'));
      await studio.says('Already in time');
      await studio.give('Try another', file('empty.srt'));
      await studio.says('empty.srt: the file is empty');
      assert.deepEqual(readFileSync(await studio.download('Download subtitles')), readFileSync(file('right.srt')));
    });

    it('refuses a video that is still downloading', async () => {
      await studio.openMedia(file('downloading.mkv'));
      await studio.says('downloading.mkv: it is incomplete');
      assert.equal(await canDownload(), false);
    });

    it('says when there is no speech', async () => {
      await studio.openMedia(file('silence.wav'));
      await studio.says('There is no speech in this audio');
      assert.equal(await canDownload(), false);
      await checkAccess();
    });

    it('takes its episode from a season’s ZIP, and turns to the audio track that it fits', async () => {
      await studio.give('Open another video', file('show-e02.mkv'), file('season.zip'));
      await studio.says('Left out E01.srt');
      await studio.says('Put in time, by the speech');
      assert.equal(await studio.valueOf('Audio track'), '1');
      assertCues(await cuesOf(await studio.download('Download subtitles')), broadcast.cues, BY_SPEECH);
      await studio.choose('Audio track', '0');
      await studio.says('There is no speech in this audio');
    });

    it('goes by the video’s own track if that is in time, and else by the speech unless told otherwise', async () => {
      await studio.give('Open another video', file('with-track.mkv'), file('late.srt'));
      await studio.says('Put in time, by the video’s own track (German)');
      await studio.openMedia(file('with-late-track.mkv'));
      await studio.says('Not used, as out of time itself: German');
      assertNear(parseFloat((await figures()).Offset), LATE, BY_SPEECH);
      await studio.choose('Go by', 'embedded-0');
      await studio.says('by the video’s own track');
      assertNear(parseFloat((await figures()).Offset), LATE - 4, BY_TRACK);
    });

    it('makes a section that holds the lines as placed, and no other track', async () => {
      await studio.choose('Go by', 'speech');
      await studio.says('by the speech');
      await studio.click('Make a section of it');
      await studio.says(`${LINES} lines`);
      const section = readDouki(readFileSync(await studio.download('Download .douki')));
      assert.deepEqual([section.name, section.tracks.length], ['with-late-track', 1]);
      assertNear(section.duration, broadcast.duration, 0.5, 'the section’s length');
      assertCues(plainCues(section.tracks[0].script), broadcast.cues, BY_SPEECH);
    });

    it('syncs its sample', async () => {
      await studio.idle();
      await studio.show('Sync');
      await studio.page.reload();
      await studio.click('Try it with a sample');
      await studio.says('Put in time, by the speech');
      assertNear(parseFloat((await figures()).Offset), 3.5, BY_SPEECH);
    });
  });
}
