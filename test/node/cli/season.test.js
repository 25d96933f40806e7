// The job of docs/season-guide.md: one command makes a library of a subtitled episode, and one more subtitles the rest.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { before, test } from 'node:test';
import * as media from './media.js';
import { attempt, douki, enterWorkspace, json, list, near, read, refused, write } from './run.js';

const { attach, dialogue, ffmpeg, ffprobe, fontPath, linesOf, lyrics, picture, script, writeWav, X264 } = media;
const [OPENING, ENDING] = [1, 2];
const [WIDTH, HEIGHT] = [640, 360];

enterWorkspace();

before(async () => {
  // libass may find only the sans font by itself, so a serif line can have come only from the file.
  write('system-fonts/sans.ttf', readFileSync(fontPath('DejaVuSans')));
  const config = `<fontconfig><dir>${resolve('system-fonts')}</dir><cachedir>${resolve('font-cache')}</cachedir></fontconfig>`;
  process.env.FONTCONFIG_FILE = resolve(write('fonts.conf', config));

  writeWav('1.wav', [11, 8], [OPENING, 28], [12, 40], [ENDING, 28], [13, 6]);
  write('1.ass', script([...dialogue(1, 20, 40, 50, 60, 70, 106), ...lyrics('OP', 8), ...lyrics('ED', 76)]));
  const font = attach(fontPath('DejaVuSerif'), 0, '../../Lyric Font.ttf');
  ffmpeg(
    picture(110),
    '-i 1.wav -i 1.ass',
    X264,
    '-c:a flac -c:s copy -metadata:s:s language=eng',
    font,
    'episode-1.mkv',
  );

  mkdirSync('season');
  writeWav('2.wav', [21, 21], [OPENING, 28], [22, 15], [ENDING, 28], [23, 8]);
  write('2.ass', script(dialogue(2, 10, 27, 55, 96)));
  ffmpeg(picture(1), '-frames:v 1 cover.png');
  write('chapters.txt', ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1\nSTART=0\nEND=21\ntitle=Prologue\n');
  ffmpeg(
    picture(100),
    '-i 2.wav -i 2.ass -i chapters.txt -map 0 -map 1 -map 2',
    X264,
    '-c:a flac -c:s copy -metadata:s:s language=ger -metadata:s:s title=Dialog -disposition:s default',
    attach('cover.png', 0, 'cover.png', 'image/png'),
    'season/episode-2.mkv',
  );

  await douki('create episode-1.mkv --detect -o songs');
  await douki('sync season songs --merge --format mkv -o subtitled');
});

/** What libass draws for a file's first subtitle track: the box and pixel count of yellow and of white text. */
function drawn(file, time) {
  const filter = `setpts=PTS+${time}/TB,subtitles=${file}`;
  const rgb = ffmpeg(picture(1, `${WIDTH}x${HEIGHT}`), ['-vf', `format=rgb24,${filter}`], '-frames:v 1 -f rawvideo -');
  const ink = (isColour) => {
    const points = [];
    for (let i = 0; i < WIDTH * HEIGHT; i++) {
      if (rgb[3 * i] > 128 && isColour(rgb[3 * i + 2])) points.push({ x: i % WIDTH, y: Math.floor(i / WIDTH) });
    }
    const [top, bottom] = [points[0]?.y, points.at(-1)?.y];
    return { top, bottom, pixels: points.length, shape: points.map(({ x, y }) => `${x},${y - top}`).join(' ') };
  };
  return { song: ink((blue) => blue < 64), speech: ink((blue) => blue > 128) };
}

const subtitlesOf = (file, track) =>
  linesOf(ffmpeg(`-copyts -i ${file} -map 0:s:${track} -c copy -f ass -`).toString());

test('create --detect makes a library of the songs, without the dialogue spoken over them', async () => {
  assert.deepEqual(list('songs'), ['douki.json', 'ending.douki', 'opening.douki']);
  const { tracks, fonts, source } = await json('info songs/opening.douki');
  assert.deepEqual(tracks, [{ language: 'en', cues: 6 }]);
  assert.deepEqual(source, { file: 'episode-1.mkv', start: 9 });
  assert.equal(fonts.length, 1);
  assert.ok(fonts[0].bytes < statSync(fontPath('DejaVuSerif')).size / 10, 'the font is subset');
});

test('libass draws the song line of the synced episode in its font, clear of the dialogue', () => {
  const { song, speech } = drawn('subtitled/episode-2.mkv', 21 + 7);
  assert.ok(song.pixels > 500 && speech.pixels > 500, 'both lines are on screen');
  assert.ok(song.bottom < speech.top, 'the song is above the dialogue');
  assert.ok(song.shape === drawn('episode-1.mkv', 8 + 7).song.shape, 'it looks as it did in the first episode');
  assert.ok(song.shape !== drawn('1.ass', 8 + 7).song.shape, 'without the font it would look different');
  assert.deepEqual(speech, drawn('season/episode-2.mkv', 21 + 7).speech);
  assert.equal(drawn('subtitled/episode-2.mkv', 56).song.pixels, 0);
});

test('the MKV keeps its picture, sound, own subtitles, cover and chapters untouched', () => {
  const packets = (file) =>
    ffprobe('-show_data_hash md5 -show_entries packet=stream_index,pts_time,data_hash', file)
      .packets.filter((packet) => packet.stream_index < 2)
      .sort((a, b) => a.stream_index - b.stream_index);
  assert.deepEqual(packets('subtitled/episode-2.mkv'), packets('season/episode-2.mkv'));
  assert.deepEqual(subtitlesOf('subtitled/episode-2.mkv', 1), subtitlesOf('season/episode-2.mkv', 0));

  const { streams, chapters } = ffprobe('-show_streams -show_chapters subtitled/episode-2.mkv');
  const subtitles = streams.filter((stream) => stream.codec_type === 'subtitle');
  assert.deepEqual(
    subtitles.map(({ tags, disposition }) => [tags.language, tags.title, disposition.default]),
    [
      ['ger', 'Dialog + opening, ending (Douki)', 1],
      ['ger', 'Dialog', 0],
    ],
  );
  assert.equal(streams.find((stream) => stream.disposition.attached_pic).tags.filename, 'cover.png');
  assert.deepEqual(
    chapters.map(({ tags }) => tags.title),
    ['Prologue'],
  );
});

test('each line is stored beside its picture, where a player that reads in order meets it in time', () => {
  const { packets } = ffprobe('-show_entries packet=codec_type,pts_time subtitled/episode-2.mkv');
  let pictureTime = 0;
  const lateness = [];
  for (const { codec_type: type, pts_time: time } of packets) {
    if (type === 'video' && time) pictureTime = Number(time);
    if (type === 'subtitle') lateness.push(pictureTime - time);
  }
  assert.equal(lateness.length, 12 + 5 + 5);
  assert.ok(Math.max(...lateness) < 0.5, `${lateness}`);
});

test('without --merge, the songs are a second track and the dialogue stays the default', async () => {
  const { stderr } = await douki('sync season/episode-2.mkv songs/douki.json -o plain.mkv');
  assert.match(stderr, /--merge shows both/);
  const { subtitles } = await json('info plain.mkv');
  assert.deepEqual(
    subtitles.map((track) => [track.language, track.default]),
    [
      ['ger', true],
      ['eng', false],
    ],
  );
  const lines = subtitlesOf('plain.mkv', 1);
  assert.equal(lines.length, 12);
  near(lines[0].start, 23, 0.011);
  near(lines[6].start, 66, 0.011);
});

test('an .ass output carries its fonts and says where its lines came from', async () => {
  await douki('sync season/episode-2.mkv songs --merge keep-first -o merged.ass');
  assert.match(read('merged.ass'), /^;.*opening.*episode-1\.mkv/m);
  assert.ok(!read('merged.ass').includes('OP line 2'), 'keep-first drops the line that meets the dialogue');
  assert.ok(drawn('merged.ass', 21 + 15).song.shape === drawn('episode-1.mkv', 8 + 15).song.shape);
});

test('a season goes on past a broken episode and one without songs, and says what became of each', async () => {
  write('mixed/ep 1.mkv', 'not a video');
  writeWav('mixed/ep 2.wav', [31, 12]);
  writeWav('mixed/ep 10.wav', [32, 3], [OPENING, 28]);
  write('mixed/ep 10.en.srt', '1\n00:00:00,500 --> 00:00:02,000\nFrom the file beside it\n');
  const { code, stdout, stderr } = await attempt('sync mixed songs --merge -o out/{name}.srt --json');
  assert.equal(code, 3);
  assert.match(stderr, /^douki: mixed\/ep 1\.mkv: /m);
  assert.deepEqual(
    JSON.parse(stdout).map(({ media, files, error }) => [media, files, error?.code]),
    [
      ['mixed/ep 1.mkv', [], 'invalid-media'],
      ['mixed/ep 2.wav', [], undefined],
      ['mixed/ep 10.wav', ['out/ep 10.srt'], undefined],
    ],
  );
  assert.match(read('out/ep 10.srt'), /From the file beside it[^]*00:00:05,000 --> 00:00:09,000\n.*OP line 1/);
});

test('several episodes may be named, and cannot share one output', async () => {
  copyFileSync('2.wav', '3.wav');
  await refused('sync 2.wav 3.wav songs -o one.ass', 2, /both 2\.wav and 3\.wav.*\{name\}/);
  await douki('generate-subtitles 2.wav 3.wav songs');
  assert.equal(linesOf(read('2.douki.ass')).length, 12);
  assert.equal(linesOf(read('3.douki.ass')).length, 12);
});

test('when nothing matches, nothing is written and the exit code says so', async () => {
  await refused(['sync', writeWav('other.wav', [41, 10]), 'songs', '-o', 'none.ass'], 6, /other\.wav: no section/);
  assert.ok(!existsSync('none.ass'));
});

test('an HLS rendition covers the media, and carries the clock of a transport stream', async () => {
  ffmpeg(picture(100), '-i 2.wav', X264, '-c:a mp2 -output_ts_offset 600 episode-2.ts');
  const firstTick = Math.round(90000 * ffprobe('-show_format episode-2.ts').format.start_time);
  await douki('sync episode-2.ts songs -o hls/songs.m3u8 --segment-duration 10');
  const playlist = read('hls/songs.m3u8');
  const segments = playlist.split('\n').filter((line) => line.endsWith('.vtt'));
  const durations = [...playlist.matchAll(/^#EXTINF:([\d.]+)/gm)].map(([, seconds]) => Number(seconds));
  assert.deepEqual(list('hls'), [...segments, 'songs.m3u8'].sort());
  near(
    durations.reduce((sum, seconds) => sum + seconds),
    100,
    0.2,
  );
  assert.match(read(`hls/${segments[2]}`), new RegExp(`MPEGTS:${firstTick}\\b[^]*00:23\\.0\\d\\d --> [^]*OP line 1`));
});

test("an MP4's own text track is merged, and carried into the MKV", async () => {
  ffmpeg(picture(100), '-i 2.wav -i 2.ass', X264, '-c:a alac -c:s mov_text episode-2.mp4');
  await douki('sync episode-2.mp4 songs --merge layer -o from-mp4.mkv');
  assert.equal(subtitlesOf('from-mp4.mkv', 0).length, 12 + 5);
  assert.deepEqual(
    subtitlesOf('from-mp4.mkv', 1).map(({ start }) => start),
    [2, 10, 27, 55, 96],
  );
});

test("a whole film's subtitles, made for one cut, land on another", async () => {
  writeWav('cinema.wav', [51, 20], [52, 20], [53, 20]);
  writeWav('television.wav', [53, 20], [59, 7], [51, 20]);
  await douki(['create', 'cinema.wav', '-s', write('cinema.ass', script(dialogue(5, 25, 45))), '-o', 'film.douki']);
  await douki('sync television.wav film.douki -o television.ass');
  const lines = linesOf(read('television.ass')).sort((a, b) => a.start - b.start);
  assert.deepEqual(
    lines.map(({ start, text }) => [start, text]),
    [
      [5, 'Somebody speaks at 45'],
      [32, 'Somebody speaks at 5'],
    ],
  );
});
