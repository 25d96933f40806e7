import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { before, test } from 'node:test';
import { dialogue, ffmpeg, ffprobe, fontPath, linesOf, lyrics, picture, script, writeWav, X264 } from './media.js';
import { assertPlaced, douki, enterWorkspace, json, list, near, read, refused, write } from './run.js';

enterWorkspace();

before(() => {
  writeWav('episode.wav', [11, 6], [1, 28], [12, 4]);
  writeWav('dub.wav', [2, 38]);
  write('en.ass', script([...dialogue(1, 10), ...lyrics('OP', 6)]));
  write('ja.ass', script(lyrics('OP', 6, 'Chouchin')));
  ffmpeg(
    '-i dub.wav -i episode.wav -i en.ass -i ja.ass -map 0 -map 1 -map 2 -map 3 -map 2 -c:a flac -c:s copy',
    '-metadata:s:a:0 language=eng -metadata:s:a:1 language=jpn',
    '-metadata:s:s:0 language=eng -metadata:s:s:1 language=jpn -metadata:s:s:2 language=eng -metadata:s:s:1 title=Romaji',
    'tracks.mkv',
  );
});

test('subtitles timed against the media are cut to the section, in several languages', async () => {
  write(
    'songs.pt-BR.srt',
    Buffer.from('1\r\n00:00:08,000 --> 00:00:12,000\r\nCanção da lanterna à noite\r\n', 'latin1'),
  );
  const range = 'create episode.wav --start 0:06 --end 34 -o op.douki';
  await douki([...range.split(' '), '-s', 'en=en.ass', '-s', 'songs.pt-BR.srt', '--label', 'en=Plain English']);
  const { name, duration, source, tracks } = await json('info op.douki');
  assert.deepEqual({ name, duration, source }, { name: 'op', duration: 28, source: { file: 'episode.wav', start: 6 } });
  assert.deepEqual(tracks, [
    { language: 'en', label: 'Plain English', cues: 7 },
    { language: 'pt-BR', cues: 1 },
  ]);

  writeWav('raw.wav', [21, 3], [1, 28]);
  await douki('sync raw.wav op.douki --language fr --language pt -o raw.vtt');
  assert.match(read('raw.vtt'), /00:05\.000 --> (00:)?00:09\.000.*\nCanção da lanterna à noite\n/);
});

test("by default it takes one of the media's tracks for each language", async () => {
  await douki('generate-sync-data tracks.mkv --start 6 --end 34 --style OP -o all.douki');
  assert.deepEqual((await json('info all.douki')).tracks, [
    { language: 'en', cues: 6 },
    { language: 'ja', label: 'Romaji', cues: 6 },
  ]);
});

test('--detect takes each language from the tracks that show the song, and from a plain file that is named', async () => {
  write('fr.srt', '1\n00:00:08,000 --> 00:00:12,000\nLa lanterne\n');
  const create = 'create tracks.mkv --detect --name Show --subtitle-track 0 --subtitle-track ja -s fr=fr.srt -o show';
  const [{ file, languages }, ...others] = await json(create);
  assert.deepEqual([file, languages, others], ['show/Show opening.douki', ['en', 'ja', 'fr'], []]);
});

test('tracks are chosen by number or by language', async () => {
  const [made] = await json('create tracks.mkv --audio-track ja --subtitle-track 1 --start 6 --end 34 -o ja.douki');
  assert.deepEqual(made.languages, ['ja']);
  assertPlaced(await json('match tracks.mkv ja.douki --audio-track 1'), 'ja', 6);
  assert.deepEqual(await json('match tracks.mkv ja.douki --audio-track 0'), []);
  await refused('match tracks.mkv ja.douki --audio-track 2', 2, /no audio track 2; this file has 0 \(eng\), 1 \(jpn\)/);
  await refused('create tracks.mkv --subtitle-track fr -o fr.douki', 2, /no subtitle track fr/);
});

test('fingerprinter options are recorded, and the section still matches', async () => {
  await douki('create episode.wav --start 6 --end 20 --time-radius 5 --max-frequency 3000 --no-kit -o dense.douki');
  const { parameters } = (await json('info dense.douki')).fingerprinter;
  assert.deepEqual([parameters.timeRadius, parameters.maxFrequency], [5, 3000]);
  assertPlaced(await json('match episode.wav dense.douki'), 'dense', 6);
  assert.ok(!existsSync('dense-kit'));
});

test('a font that the viewer would lack is warned of, until it is given', async () => {
  const create = 'create episode.wav -s ja.ass -o font.douki --force';
  assert.match((await douki(create)).stderr, /^warning: .*DejaVu Serif/);
  assert.equal((await douki([...create.split(' '), '--font', fontPath('DejaVuSerif')])).stderr, '');
});

test('without subtitles it writes an editing kit, whose script pack puts in', async () => {
  const scenes = '-f lavfi -i testsrc2=s=64x36:r=4:d=10 -f lavfi -i smptebars=s=64x36:r=4:d=28';
  ffmpeg(scenes, '-i episode.wav -filter_complex concat', X264, '-c:a flac raw.mkv');
  const { stdout } = await douki('create raw.mkv --start 6 --end 20 -o raw.douki');
  assert.match(stdout, /douki pack raw\.douki raw-kit\/raw\.ass/);
  assert.deepEqual(list('raw-kit'), ['raw-keyframes.txt', 'raw.ass', 'raw.mkv']);
  assert.equal(read('raw-kit/raw-keyframes.txt'), '# keyframe format v1\nfps 0\n0\n16\n');
  assert.match(read('raw-kit/raw.ass'), /^Video File: raw\.mkv$/m);
  near(Number(ffprobe('-show_format raw-kit/raw.mkv').format.duration), 14, 0.05);
  assertPlaced(await json('match raw-kit/raw.mkv raw.douki'), 'raw', 0);

  write('raw-kit/raw.ass', read('raw-kit/raw.ass').replace('Replace this line', 'My own line'));
  await douki('pack raw.douki raw-kit/raw.ass');
  await douki('sync episode.wav raw.douki -o packed.ass');
  assert.match(linesOf(read('packed.ass'))[0].text, /^My own line$/);
});

test('the kit of an audio file has no keyframes', async () => {
  await douki('create episode.wav --end 5 -o sound.douki');
  assert.deepEqual(list('sound-kit'), ['sound.ass', 'sound.mka']);
});

test('unpack, edit and pack changes one track and keeps the rest', async () => {
  const font = ['--font', fontPath('DejaVuSerif')];
  await douki([...'create tracks.mkv --start 6 --end 34 --style OP -o edit.douki'.split(' '), ...font]);
  await douki('unpack edit.douki');
  assert.deepEqual(list('edit'), ['edit.en.ass', 'edit.ja.ass', 'fonts', 'fonts/DejaVuSerif.ttf']);
  assert.equal(linesOf(read('edit/edit.en.ass'))[0].start, 2);

  const original = readFileSync('edit.douki');
  write('edit/edit.en.ass', read('edit/edit.en.ass').replace('Lantern', 'Zigzag'));
  await refused('pack edit.douki edit', 4, /en track would be lost/);
  assert.deepEqual(readFileSync('edit.douki'), original);
  assert.match((await douki('pack edit.douki edit -o lacking.douki')).stderr, /^warning: .*Z/);
  assert.equal((await douki(['pack', 'edit.douki', 'edit', '--force', ...font])).stderr, '');

  await douki('unpack edit.douki -o again');
  assert.match(read('again/edit.en.ass'), /Zigzag/);
  assert.equal(read('again/edit.ja.ass'), read('edit/edit.ja.ass'));
  await douki('pack edit.douki --remove en --force');
  assert.deepEqual((await json('info edit.douki')).tracks, [{ language: 'ja', label: 'Romaji', cues: 6 }]);
});

test('media that cannot make a section is refused with the reason', async () => {
  ffmpeg(picture(3), X264, 'mute.mkv');
  writeWav('silent.wav', [null, 10]);
  write('text.mp4', 'not a video');
  const cases = [
    ['mute.mkv', 3, /mute\.mkv: this file has no audio/],
    ['silent.wav', 3, /silent\.wav: the section is silent/],
    ['episode.wav --start 6 --end 7', 3, /too short/],
    ['episode.wav --start 50', 3, /starts at 0:50\.00, but the audio ends at 0:38\.00/],
    ['episode.wav --start 9 --end 8', 2, /end must be after the start/],
    ['episode.wav --start 34 -s ja.ass', 3, /no line in 0:34\.00–0:38\.00.*timed against the media/],
    ['episode.wav --time-radius 99', 2, /from 3 to 12/],
    ['episode.wav --detect', 6, /no subtitles to find the songs in/],
    ['text.mp4', 3, /text\.mp4: .*cannot read it/],
    ['absent.mkv', 3, /absent\.mkv: no such file/],
  ];
  for (const [args, code, reason] of cases) await refused(`create ${args} -o refused/`, code, reason);
  assert.ok(!existsSync('refused'));
});
