// Where `douki match` puts a song, in containers whose audio does not simply start at 0 and run on.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { before, test } from 'node:test';
import { wav } from '../../support/music.js';
import { ffmpeg, ffprobe, picture, RATE, samplesOf, writeWav, X264 } from './media.js';
import { assertPlaced, douki, enterWorkspace, json, near, refused, write } from './run.js';

enterWorkspace();

before(async () => {
  await douki(['create', writeWav('song.wav', [1, 12]), '--no-kit', '-o', 'song.douki']);
  writeWav('episode.wav', [11, 5], [1, 12], [12, 2]);
});

const songIn = (file) => json(`match ${file} song.douki`);
/** MP2 delays its input by 481 samples, which the container cannot say. */
const MP2 = '-ar 48000 -c:a mp2';

for (const [file, codec, tolerance] of [
  ['late.mkv', '-c:a flac'],
  ['late.mp4', '-c:a alac'],
  ['late.ts', `${MP2} -output_ts_offset 3600`, 0.012],
]) {
  test(`audio that starts after the picture is placed by the container's clock, in ${file}`, async () => {
    ffmpeg(picture(22), '-itsoffset 2.5 -i episode.wav', X264, codec, file);
    assertPlaced(await songIn(file), 'song', 7.5, tolerance);
  });
}

test('MPEG-TS that starts just before its 33-bit clock wraps is timed from its start', async () => {
  ffmpeg(picture(22), '-i episode.wav', X264, MP2, `-muxdelay 0 -output_ts_offset ${2 ** 33 / 90000 - 10} wrap.ts`);
  const start = Number(ffprobe('-show_format', 'wrap.ts').format.start_time);
  assert.ok(start < -9, 'ffmpeg gives it a negative start');
  assertPlaced(await songIn('wrap.ts'), 'song', 5, 0.012);

  write('line.srt', '1\n00:00:01,000 --> 00:00:02,000\nA line\n');
  await douki('create song.wav -s line.srt --no-kit -o subtitled.douki');
  await douki('sync wrap.ts subtitled.douki -o wrap.mkv');
  assertPlaced(await songIn('wrap.mkv'), 'song', 5, 0.012);
  await douki('sync wrap.ts subtitled.douki -o wrap.m3u8');
  near(Number(/MPEGTS:(\d+)/.exec(readFileSync('wrap-0.vtt', 'utf8'))[1]), 2 ** 33 + start * 90000, 1);
});

test('a section is cut by the same clock', async () => {
  ffmpeg(picture(22), '-itsoffset 2.5 -i episode.wav', X264, '-c:a flac source.mkv');
  await douki('create source.mkv --start 7.5 --end 19.5 --no-kit -o cut.douki');
  assertPlaced(await json('match episode.wav cut.douki'), 'cut', 5);
});

test('a gap in the timestamps moves what comes after it', async () => {
  ffmpeg('-i episode.wav -af asetpts=PTS+gte(T\\,3)*1.5/TB -c:a pcm_s16le gap.mka');
  assertPlaced(await songIn('gap.mka'), 'song', 6.5);
});

test("a codec's priming samples before 0 move nothing", async () => {
  ffmpeg('-i episode.wav -ar 48000 -c:a libopus episode.webm');
  assertPlaced(await songIn('episode.webm'), 'song', 5, 0.002);
});

test('a broadcast that changes from stereo to centre-only 5.1 keeps its time', async () => {
  ffmpeg(['-i', writeWav('before.wav', [11, 6])], '-ac 2 -ar 44100 -c:a ac3 first.ts');
  ffmpeg('-i episode.wav -af pan=5.1|FC=c0 -ar 48000 -c:a ac3 -output_ts_offset 7 second.ts');
  write('broadcast.ts', Buffer.concat([readFileSync('first.ts'), readFileSync('second.ts')]));
  const [first, second] = ['first.ts', 'second.ts'].map((file) => ffprobe('-show_format', file).format.start_time);
  assertPlaced(await songIn('broadcast.ts'), 'song', second - first + 5, 0.012);
});

test('channels that have no known layout are heard', async () => {
  const silence = samplesOf([[null, 14]]);
  write(
    'many.wav',
    wav(
      [
        ...Array(8).fill(silence),
        samplesOf([
          [11, 2],
          [1, 12],
        ]),
      ],
      RATE,
    ),
  );
  assertPlaced(await songIn('many.wav'), 'song', 2);
});

test('a PAL speed-up is reported as the rate', async () => {
  ffmpeg(`-i episode.wav -af asetrate=${Math.round((RATE * 25025) / 24000)} pal.wav`);
  const [match] = await songIn('pal.wav');
  near(match.rate, 25025 / 24000, 0.001);
});

test('silence matches nothing, and media without audio is refused', async () => {
  assert.deepEqual(await songIn(writeWav('silent.wav', [null, 10])), []);
  ffmpeg(picture(3), X264, 'mute.ts');
  await refused('match mute.ts song.douki', 3, /mute\.ts: this file has no audio/);
});
