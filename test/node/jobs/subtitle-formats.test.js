import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { before, test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { createSections, syncSubtitles } from 'videojs-douki/node';
import { isSubtitleFile, subtitleFilesIn } from '../../../plugin/node/files/subtitle-files.ts';
import { sidecarsOf } from '../../../plugin/node/jobs/find-subtitles.ts';
import { ffmpeg, writeWav } from '../cli/media.js';
import { douki, enterWorkspace, read, write } from '../cli/run.js';

enterWorkspace();

/** Whole seconds, at uneven gaps, so that they fit their reference in one way only. */
const STARTS = [1, 4, 9, 12, 18, 21, 25, 32, 35, 40, 44, 47, 53, 60, 63, 67, 72, 75, 81, 85, 92, 95, 100, 104];
const clock = (seconds) => new Date(seconds * 1000).toISOString().slice(14, 19);
const each = (line) => STARTS.map(line).join('');
const srt = (late = 0) =>
  each((at, i) => `${i + 1}\n00:${clock(at + late)},000 --> 00:${clock(at + late + 2)},000\nLine ${i}\n\n`);
const lrc = (late = 0) => each((at, i) => `[${clock(at + late)}.00]Line ${i}\n[${clock(at + late + 2)}.00]\n`);
const SAMI = `<SAMI><BODY><SYNC Start=1000><P Class=FRCC>Salut<P Class=ENCC>Hello<SYNC Start=3000>&nbsp;</BODY></SAMI>`;
const VOBSUB = Buffer.from([0, 0, 1, 0xba, 0x44]);

before(() => {
  writeWav('song.wav', [1, 5]);
  ffmpeg('-f lavfi -i anullsrc=r=8000:cl=mono:d=115 -c:a pcm_u8 show-e02.wav');
  write('reference.srt', srt(5));
});

async function synced(file, output) {
  const warnings = [];
  const options = { reference: 'reference.srt', onWarning: (warning) => warnings.push(warning) };
  const { files } = await syncSubtitles('show-e02.wav', file, output, options);
  return { files, text: read(files[0]), warnings: warnings.join('\n') };
}

test('LRC is synced into LRC', async () => {
  const { text, warnings } = await synced(write('a.lrc', `[ti:Song]\n${lrc()}`), 'out.lrc');
  assert.deepEqual([text, warnings], [`[ti:Song]\n${lrc(5)}`, '']);
});

test('a format that cannot be written is synced into one that can, with a warning', async () => {
  const file = write('a.sub', `{1}{1}25\n${each((at, i) => `{${at * 25}}{${at * 25 + 50}}Line ${i}\n`)}`);
  const { files, text, warnings } = await synced(file, 'frames.sub');
  assert.deepEqual([files, text], [['frames.srt'], srt(5)]);
  assert.match(warnings, /cannot be written.*frames\.srt/);
  await assert.rejects(synced(file, file), /cannot be written: name a \.srt output/);
});

test("the media's episode is synced out of a ZIP, and a track out of an .mks file", async () => {
  const zip = write(
    'show.zip',
    zipSync({ 'E01.srt': Buffer.from(srt().replaceAll('Line', 'Other')), 'E02.srt': Buffer.from(srt()) }),
  );
  const { text, warnings } = await synced(zip, 'zipped.srt');
  assert.equal(text, srt(5));
  assert.match(warnings, /"E02\.srt" is read/);

  ffmpeg('-i', [write('plain.srt', srt())], '-c copy -f matroska a.mks');
  assert.equal((await synced('a.mks', 'track.srt')).text, srt(5));
  assert.equal((await synced(write('b.mks.gz', gzipSync(readFileSync('a.mks'))), 'packed.srt')).text, srt(5));
});

test("a season's ZIP stands for its files, whether it is named or lies in Subs", async () => {
  const files = { 'Show.S01E01.en.srt': 'One', 'Show.S01E02.en.srt': 'Two', 'Show.S01E07.en.srt': 'Seven' };
  const entries = Object.entries(files).map(([name, word]) => [name, Buffer.from(srt().replaceAll('Line', word))]);
  const zip = write('show/Subs/all.zip', zipSync(Object.fromEntries(entries)));
  for (const name of ['01', '02']) {
    write(`show/${name}.wav`, readFileSync('show-e02.wav'));
    write(`in-time/${name}.srt`, srt(5));
  }
  const { stderr } = await douki(`sync show ${zip} --reference in-time -o timed/`);
  assert.equal(read('timed/01.en.srt'), srt(5).replaceAll('Line', 'One'));
  assert.equal(read('timed/02.en.srt'), srt(5).replaceAll('Line', 'Two'));
  assert.match(stderr, /^warning: .*all\.zip\/Show\.S01E07\.en\.srt.* no video has its name.*\n$/);
  assert.deepEqual(await sidecarsOf('show/02.wav'), [`${zip}/Show.S01E02.en.srt`]);
});

test('each language of a SAMI file becomes a track', async () => {
  const [{ tracks }] = await createSections('song.wav', { subtitles: [{ file: write('a.smi', SAMI) }] });
  assert.deepEqual(
    tracks.map(({ language, script }) => `${language} ${script.trim().split(',').at(-1)}`),
    ['fr Salut', 'en Hello'],
  );
});

test('a folder gives its text subtitles, and its archives only if it has no others', async () => {
  const zip = zipSync({ 'a.srt': Buffer.from(srt()) });
  const files = {
    'a.lrc': lrc(),
    'b.txt': '[10][30]Hi',
    'c.sub': VOBSUB,
    'c.idx': '',
    'd.zip': zip,
    'log.txt': lrc(),
    'notes.txt': 'Hi',
  };
  for (const [name, content] of Object.entries(files)) write(`mixed/${name}`, content);
  assert.deepEqual(await subtitleFilesIn('mixed'), ['mixed/a.lrc', 'mixed/b.txt']);
  write('mixed/a.srt', srt());
  assert.deepEqual(await subtitleFilesIn('mixed'), ['mixed/a.srt', 'mixed/b.txt']);
  write('packed/d.zip', zip);
  write('packed/fonts.zip', zipSync({ 'a.ttf': zip }));
  assert.deepEqual(await subtitleFilesIn('packed'), ['packed/d.zip']);

  assert.deepEqual(
    await Promise.all(['c.sub', 'log.txt', 'notes.txt'].map((name) => isSubtitleFile(`mixed/${name}`))),
    [true, true, false],
  );
  await assert.rejects(synced('mixed/c.sub', 'never.srt'), /VobSub.*pictures/);
});

test("convert takes a frame rate, and a video's dialogue", async () => {
  write('b.sub', '{24}{48}Hi');
  assert.match((await douki('convert b.sub -o - --format srt --fps 24000/1001')).stdout, /01,001 --> 00:00:02,002/);
  write('signs.srt', '1\n00:00:01,000 --> 00:00:02,000\nSign\n');
  ffmpeg('-i song.wav -i signs.srt -i reference.srt -map 0 -map 1 -map 2 -c copy -metadata:s:s:0 title=Signs two.mkv');
  assert.equal((await douki('convert two.mkv -o - --format srt')).stdout, srt(5));
});

test('detect says which track showed the song', async () => {
  write(
    'sung.srt',
    [0, 10, 20].map((at) => `1\n00:${clock(at)},000 --> 00:${clock(at + 9)},000\n♪ La la ${at} ♪\n\n`).join(''),
  );
  ffmpeg('-i song.wav -i reference.srt -i sung.srt -map 0 -map 1 -map 2 -c copy sung.mkv');
  assert.equal(JSON.parse((await douki('detect sung.mkv --json')).stdout)[0].subtitleTrack, 1);
});
