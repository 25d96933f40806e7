// The season guide as it is really followed: run again, on a release's own folders, with episodes that need nothing.
import assert from 'node:assert/strict';
import { appendFileSync, copyFileSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { before, test } from 'node:test';
import { readFaces } from '../../../plugin/core/subtitles/fonts/font-file.ts';
import { fontFolders } from '../../../plugin/node/files/installed-fonts.ts';
import { loadLibrary } from '../../../plugin/node/files/library/load-library.ts';
import { createFiles } from '../../../plugin/node/jobs/create-files.ts';
import { createSections } from '../../../plugin/node/jobs/create-sections.ts';
import { detectInFile } from '../../../plugin/node/jobs/detect-in-file.ts';
import { episodesIn } from '../../../plugin/node/jobs/find-episodes.ts';
import { packSection } from '../../../plugin/node/jobs/pack-section.ts';
import { planSubtitleSync, syncInputs } from '../../../plugin/node/jobs/plan-subtitle-sync.ts';
import { ownTrack } from '../../../plugin/node/jobs/sync-output.ts';
import { syncSeason } from '../../../plugin/node/jobs/sync-season.ts';
import { dialogue, ffmpeg, ffprobe, fontPath, linesOf, lyrics, script, writeWav } from '../cli/media.js';
import { douki, enterWorkspace, list, read, write } from '../cli/run.js';

enterWorkspace();

const SONG = [1, 28];
const srt = (text) => `1\n00:00:00,200 --> 00:00:01,500\n${text}\n`;

before(async () => {
  writeWav('1.wav', [11, 3], SONG);
  write('1.ass', script([...dialogue(0), ...lyrics('OP', 3)]));
  writeWav('2.wav', [12, 5], SONG);
  write('2.srt', srt('Second'));
  writeWav('3.wav', [13, 6]);
  const options = { subtitles: [{ file: '1.ass' }], fonts: [fontPath('DejaVuSerif')], detect: true, output: 'songs/' };
  await createFiles('1.wav', options);
});

async function run(plans, options) {
  const all = await syncSeason(plans, await loadLibrary('songs'), { onEpisode() {}, ...options });
  return all.map(
    ({ skipped, redone, error, files }) => error?.code ?? (skipped ? 'skipped' : (redone ?? files.length)),
  );
}

test('a season in its folders: the song once in each, the episode without it copied, and a rerun skipped', async () => {
  write('show/Season 1/Subs/Show.S01E02/2_English.srt', srt('Second'));
  ffmpeg('-i 1.wav -i 1.ass -c copy', ['show/Season 1/Show.S01E01.mkv']);
  copyFileSync('2.wav', 'show/Season 1/Show.S01E02.wav');
  copyFileSync('3.wav', 'show/Season 1/Show.S01E03.wav');
  const command = 'sync show songs --merge --format mkv -o out';
  const { stdout } = await douki(command);
  assert.match(stdout, /opening: already in its subtitles[^]*2_English\.srt[^]*E03\.mkv +no song, so copied/);
  assert.match(stdout, /^Synced 2 of 3 episodes; copied 1 with no song\.$/m);

  const output = (number) => `out/Season 1/Show.S01E0${number}.mkv`;
  for (const number of [1, 2]) {
    assert.equal(linesOf(ffmpeg('-i', [output(number)], '-map 0:s:0 -c copy -f ass -').toString()).length, 1 + 6);
  }
  assert.equal(ffprobe('-show_streams', [output(2)]).streams[1].tags.language, 'eng');
  assert.equal(ffprobe('-show_format', [output(3)]).format.format_name, 'matroska,webm');

  truncateSync(output(3), 5000);
  const again = await douki(command);
  assert.match(again.stdout, /^Skipped .*E01.*\nSkipped .*E02.*\nWrote .*E03.*\n +it was not whole/);
  assert.match(again.stdout, /skipped 2 already finished/);
  assert.equal(list('out').length, 4);
});

test("an output that is cut short, outdated or gone is made again, and one that is somebody's work is kept", async () => {
  const plans = [{ media: '2.wav', output: 'text/2.ass' }];
  const merge = { merge: 'move' };
  assert.deepEqual(await run(plans, merge), [1]);
  assert.deepEqual(await run(plans, merge), ['skipped']);
  const whole = read('text/2.ass');
  truncateSync('text/2.ass', whole.indexOf('[Events]') + 3);
  assert.deepEqual(await run(plans, merge), ['was not whole']);
  assert.equal(read('text/2.ass'), whole);

  write('2.srt', srt('Corrected'));
  assert.deepEqual(await run(plans, merge), ['was out of date']);
  const fixed = write('fixed.ass', script(lyrics('OP', -1, 'Tall')));
  await packSection('songs/opening.douki', { subtitles: [{ file: fixed }], force: true });
  assert.deepEqual(await run(plans, merge), ['was out of date']);
  assert.match(read('text/2.ass'), /Corrected[^]*Tall OP line 1/);
  assert.deepEqual(await run(plans), ['was out of date']);

  assert.deepEqual(await run([{ media: '1.wav', output: 'text/2.ass' }]), ['exists']);
  appendFileSync('text/2.ass', '; my note\n');
  assert.deepEqual(await run(plans), ['exists']);
  assert.match(read('text/2.ass'), /my note/);
  rmSync('text/2.ass');
  assert.deepEqual(await run(plans), [1]);
});

test('nothing is copied if no episode has a song', async () => {
  assert.deepEqual(await run([{ media: '3.wav', output: 'none/3.mkv' }]), [0]);
});

test('episodes are found in season folders, or else further down, but not among extras or outputs', async () => {
  const files = ['a/0.mkv', 'a/Season 2/1.mkv', 'a/Season 10/1.mkv', 'a/old/1.mkv'];
  for (const file of [...files, 'b/Show E01/1.mkv', 'b/Sample/1.mkv', 'b/out/1.mkv']) write(file, '');
  assert.deepEqual(await episodesIn('a'), files.slice(0, 3));
  assert.deepEqual(await episodesIn('b', 'b/out/'), ['b/Show E01/1.mkv']);
});

test("a video's subtitles are found in Subs, by name, number or folder, and in the language asked for", async () => {
  for (const video of ['c/Season 1/01', 'c/Season 1/02', 'c/Season 2/01', 'film/Film']) write(`${video}.mkv`, '');
  const full = script(dialogue(0, 4, 8));
  async function sidecarOf(path, options) {
    const { file, language } = await ownTrack({ path, subtitles: [] }, options);
    return { file, language };
  }
  write('c/Season 1/Subs/01/2_English.srt', srt('Forced'));
  const [english, french, second, other, film] = [
    ...['c/Season 1/Subs/01/3_English.srt', 'c/Season 1/Subs/01/10_French.srt', 'c/Season 1/Subs/Show - 02.srt'],
    ...['c/subtitles/Show.S02E01.srt', 'film/Subs/English.srt'],
  ].map((file) => write(file, full));
  assert.deepEqual(await sidecarOf('c/Season 1/01.mkv', {}), { file: english, language: 'en' });
  assert.deepEqual(await sidecarOf('c/Season 1/01.mkv', { language: 'fr' }), { file: french, language: 'fr' });
  assert.equal((await sidecarOf('c/Season 1/02.mkv', {})).file, second);
  assert.equal((await sidecarOf('c/Season 2/01.mkv', {})).file, other);
  assert.deepEqual(await sidecarOf('film/Film.mkv', {}), { file: film, language: 'en' });
});

test('a folder of subtitle folders is paired with a show of two seasons', async () => {
  for (const season of [1, 2]) {
    write(`d/Season ${season}/01.mkv`, '');
    write(`subs/Show.S0${season}E01/2_English.srt`, srt('Words'));
  }
  const { plans } = await planSubtitleSync(await syncInputs(['d', 'subs']), { output: 'timed' });
  assert.deepEqual(
    plans.map(({ subtitles, output }) => [subtitles, output]),
    [1, 2].map((season) => [`subs/Show.S0${season}E01/2_English.srt`, `timed/Season ${season}/01.en.srt`]),
  );
});

test(
  'a corrected line takes a new letter from the installed font',
  { skip: process.platform !== 'linux' },
  async () => {
    const subtitles = [{ file: write('new.ass', script(lyrics('OP', -1, 'Quiz'))) }];
    async function pack(options) {
      const warnings = [];
      const onWarning = (message) => warnings.push(message);
      const { section } = await packSection('songs/opening.douki', {
        subtitles,
        output: 'new.douki',
        force: true,
        onWarning,
        ...options,
      });
      return { warnings: warnings.join('\n'), hasQ: section.fonts.map((font) => readFaces(font)[0].has(0x51)) };
    }
    write('.home/fonts/damaged.ttf', readFileSync(fontPath('DejaVuSans')).subarray(0, 100));
    write('.system/fonts/a/bold.ttf', readFileSync(fontPath('DejaVuSerif-Bold')));
    write('.system/fonts/b/any name.ttf', readFileSync(fontPath('DejaVuSerif')));
    const { warnings, hasQ } = await pack();
    assert.match(warnings, /^\S*system\/fonts\/b\/any name\.ttf: this installed font is used$/);
    assert.deepEqual(hasQ, [true]);
    assert.match((await pack({ installedFonts: false })).warnings, /lacks "Q/);
  },
);

test('macOS and Windows have their own font folders', () => {
  assert.deepEqual(fontFolders('darwin', {}, '/Users/a'), [
    '/Users/a/Library/Fonts',
    '/Library/Fonts',
    '/System/Library/Fonts',
  ]);
  assert.deepEqual(fontFolders('win32', { WINDIR: 'D:\\Win' }, 'C:\\Users\\a'), [
    'C:\\Users\\a\\AppData\\Local\\Microsoft\\Windows\\Fonts',
    'D:\\Win\\Fonts',
  ]);
});

test("a video's chapters find a song in its dialogue's style, for detect and for create", async () => {
  write('plain.ass', script([[0, 4.5, 'Default', 'Spoken first.'], ...lyrics('Default', 3)]));
  write('chapters.txt', ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1\nSTART=4\nEND=31\ntitle=Ending\n');
  ffmpeg('-i 1.wav -i plain.ass -i chapters.txt -map 0 -map 1 -c copy chapters.mkv');
  assert.deepEqual(await detectInFile('plain.ass', {}), []);
  assert.deepEqual(await detectInFile('chapters.mkv', {}), [
    { name: 'ending', start: 5, end: 29, styles: ['Default'] },
  ]);
  const [{ name, tracks }] = await createSections('chapters.mkv', { detect: true });
  assert.deepEqual([name, linesOf(tracks[0].script).length], ['ending', 6]);
});
