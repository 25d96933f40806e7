// `douki sync` with a subtitle file in a library's place.
import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { before, test } from 'node:test';
import { loadLibrary, syncSubtitles } from 'videojs-douki/node';
import { readSubtitles } from '../../../plugin/core/subtitles/read.ts';
import { refusalOf } from '../../../plugin/node/cli/commands/sync-summary.ts';
import { speechEpisode, toSrt } from '../../support/speech.js';
import { ffmpeg, ffprobe, linesOf, script, writeWav } from './media.js';
import { attempt, CLI, douki, enterWorkspace, json, list, near, read, refused, start, write } from './run.js';

enterWorkspace();

const LATE = 7;
const PAL = 25 / (24000 / 1001);
let one, two, broadcast;

before(async () => {
  one = await speechEpisode({ seed: 1, lines: 40 });
  two = await speechEpisode({ seed: 2, lines: 40 });
  broadcast = await speechEpisode({ seed: 1, lines: 40, breaks: { 20: 25 } });
  write('one.wav', one.wav);
  write('broadcast.wav', broadcast.wav);
  write('late.srt', toSrt(one.cues, LATE));
  write('right.srt', toSrt(one.cues.map((cue) => ({ ...cue, text: 'autre' }))));
  write('other.srt', two.srt);
});

const cuesOf = (path) => readSubtitles(readFileSync(path)).cues;
const withoutTimes = (path) => readFileSync(path, 'latin1').replace(/\d+:\d\d:\d\d[,.]\d+/g, '');

function assertInTime(path, expected, tolerance = 0.25) {
  const cues = cuesOf(path);
  assert.equal(cues.length, expected.length);
  cues.forEach(({ start }, i) => near(start, expected[i].start, tolerance));
}

function mux(output, ...tracks) {
  const maps = tracks.flatMap((_, i) => ['-map', `${i + 1}`]);
  ffmpeg('-i one.wav', ...tracks.map((track) => ['-i', track]), '-map 0', maps, '-c copy', output);
}

test('speech places a file across a break, and only its times change', async () => {
  const text = toSrt(one.cues, LATE).replaceAll('\n', '\r\n').replaceAll('lantern', 'lantérn');
  write('windows.en.srt', Buffer.from(text, 'latin1'));
  const { stdout } = await douki('sync broadcast.wav windows.en.srt --encoding windows-1252');
  assert.match(
    stdout,
    /^Wrote broadcast\.douki\.en\.srt .*by speech\n {2}offset -[67]\.\d\d s, speed 1, 1 break, 0 cuts\n/,
  );
  assert.match(stdout, /\+2[45]\.\d\d s at 0:5.*\n {2}40 lines placed, 0 left out\n$/);
  assert.equal(withoutTimes('broadcast.douki.en.srt'), withoutTimes('windows.en.srt'));
  const { cues } = readSubtitles(readFileSync('broadcast.douki.en.srt'), { encoding: 'windows-1252' });
  cues.forEach(({ start }, i) => near(start, broadcast.cues[i].start, 0.25));
});

test('an ASS file for another frame rate has its karaoke scaled', async () => {
  const lines = one.cues.map(({ start, end, text }) => [start * PAL, end * PAL, 'Default', `{\\k100}${text}`]);
  write('slow.ass', script(lines));
  const [{ speed, method }] = await json('sync one.wav slow.ass --reference right.srt -o fast.ass');
  near(speed, PAL, 0.001);
  assert.equal(method, 'track');
  assert.equal(withoutTimes('fast.ass'), withoutTimes('slow.ass').replaceAll('\\k100', '\\k96'));
});

test("another episode's file exits 6 and writes nothing, and a file in time stays as it is", async () => {
  const { stdout } = await refused(
    'sync one.wav other.srt -o no.srt --json',
    6,
    /other\.srt: it does not fit one\.wav/,
  );
  assert.equal(JSON.parse(stdout)[0].verdict, 'does-not-fit');
  assert.ok(!existsSync('no.srt'));

  assert.match((await douki('sync one.wav right.srt -o same.srt')).stdout, /already in time, by speech/);
  assert.equal(read('same.srt'), read('right.srt'));
  const { ino } = statSync('same.srt');
  await douki('sync one.wav same.srt --reference right.srt -o same.srt --force');
  assert.equal(statSync('same.srt').ino, ino);
});

test('too few lines, no speech and bad input each say so', async () => {
  writeWav('music.wav', [1, 20]);
  write('few.srt', toSrt(one.cues.slice(0, 3)));
  await refused('sync music.wav few.srt', 3, /few\.srt: too few lines/);
  await refused('sync music.wav late.srt', 3, /music\.wav: no speech/);
  await refused(['sync', 'one.wav', write('empty.srt', '')], 3, /empty\.srt: the file is empty/);
  await refused('sync one.wav absent.srt', 3, /absent\.srt: /);
  await refused('sync one.wav late.srt -o late.srt', 4, /--force/);
  await refused('sync one.wav late.srt -o out.ttml', 2, /the output must be/);
  await refused('sync one.wav songs.douki --reference right.srt', 2, /a reference is for/);
  assert.ok(!list('.').some((path) => /^(music|one)\.douki/.test(path)));
});

test("a video's own track is gone by, unless it is sparse, another episode's or the file itself", async () => {
  write('signs.srt', toSrt(one.cues.filter((_, i) => i % 5 === 0)));
  mux('good.mkv', 'signs.srt', 'right.srt');
  const [{ method, reference }] = await json('sync good.mkv late.srt -o by-track.srt');
  assert.deepEqual([method, reference], ['track', 1]);
  assertInTime('by-track.srt', one.cues, 0.02);

  mux('bad.mkv', 'late.srt', 'signs.srt', 'other.srt');
  const { stdout, stderr } = await douki('sync bad.mkv late.srt -o by-speech.srt');
  assert.match(stderr, /track 0 has the very same times; .*1 has too few lines.*not fit subtitle track 2, so speech/);
  assert.match(stdout, /by speech/);
  assertInTime('by-speech.srt', one.cues);
});

test('a reference that stops before a break is passed over', async () => {
  write('first-part.srt', toSrt(one.cues.slice(0, 19)));
  write('short.srt', toSrt(one.cues.slice(0, 34), LATE));
  const warnings = [];
  const options = { reference: 'first-part.srt', onWarning: (message) => warnings.push(message) };
  assert.equal((await syncSubtitles('broadcast.wav', 'short.srt', 'whole.srt', options)).method, 'speech');
  assert.equal(warnings.length, 1);
  assertInTime('whole.srt', broadcast.cues.slice(0, 34));
});

test('the media that a file was timed against places it by fingerprints, and cut lines are counted', async () => {
  const [from, to] = [15, 19].map((i) => one.cues[i].start - 0.1);
  const filter = `[0]atrim=0:${from}[a];[0]atrim=${to},asetpts=PTS-STARTPTS[b];[a][b]concat=v=0:a=1`;
  ffmpeg('-i one.wav -filter_complex', filter, 'cut.wav');
  const result = await syncSubtitles('cut.wav', 'right.srt', 'cut.vtt', { reference: 'one.wav' });
  assert.deepEqual([result.method, result.placed, result.leftOut], ['fingerprints', 36, 4]);
  near(result.breaks[0].seconds, from - to, 0.02);
  assert.match(read('cut.vtt'), /^WEBVTT/);
  const later = one.cues.slice(19).map(({ start }) => ({ start: start + from - to }));
  assertInTime('cut.vtt', [...one.cues.slice(0, 15), ...later], 0.15);
});

test('the result can be muxed, merged with a file beside the video, or saved as a section', async () => {
  await douki('sync one.wav late.srt --reference right.srt --language de --format mkv -o muxed/');
  assert.equal(ffprobe('-show_streams muxed/one.mkv').streams[1].tags.language, 'ger');
  ffmpeg('-i muxed/one.mkv muxed.srt');
  assertInTime('muxed.srt', one.cues, 0.02);

  write('beside/a.wav', one.wav);
  write('beside/a.srt', read('late.srt'));
  write('beside/a.fr.srt', read('right.srt'));
  await douki('sync beside/a.wav beside/a.srt --reference right.srt --merge pair -o both.srt');
  assert.equal(cuesOf('both.srt')[0].text, `autre\n${one.cues[0].text}`);

  await douki('sync one.wav late.srt --reference right.srt -o one.douki');
  const { tracks } = await (await loadLibrary('one.douki')).sections[0].read();
  near(linesOf(tracks[0].script).at(-1).start, one.cues.at(-1).start, 0.02);
});

test('folders pair by episode number, and a bad or unpaired file costs only itself', async () => {
  write('season/[G] Show - 01v2 [1080p][0A1B2C3D].wav', one.wav);
  write('season/[G] Show - 02 [1080p][99887766].wav', two.wav);
  write('season/[G] Show - 03 [1080p][ABCDEF01].wav', '');
  write('subs/show.S01E01.x264.de.srt', 'not subtitles');
  write('subs/show.S01E01.x264.en.srt', read('late.srt'));
  write('subs/show.1x02.srt', toSrt(two.cues, 3));
  write('subs/show.S01E09.srt', read('late.srt'));
  const { code, stdout, stderr } = await attempt('sync season subs -o out');
  assert.equal(code, 3);
  assert.match(stderr, /^douki: .*de\.srt: .*\nwarning: .* - 03 .*unpaired.*\nwarning: .*E09\.srt: left unpaired/);
  assert.match(stdout, /Synced 2 of 3 pairs; 2 files left unpaired\.\n$/);
  const written = ['[G] Show - 01v2 [1080p][0A1B2C3D].en.srt', '[G] Show - 02 [1080p][99887766].srt'];
  assert.deepEqual(list('out'), written);
  assertInTime(`out/${written[0]}`, one.cues);
  assertInTime(`out/${written[1]}`, two.cues);
});

test('a late track leaves a right file as it is, and a file of a few lines follows the full one', async () => {
  write('inside.srt', toSrt(one.cues, 6));
  mux('late-track.mkv', 'inside.srt');
  const few = one.cues.filter((_, i) => i % 10 === 2);
  write('late-track.de.forced.srt', toSrt(few, LATE));
  write('late-track.en.srt', read('late.srt'));
  write('late-track.fr.srt', read('right.srt'));
  const names = ['de.forced', 'en', 'fr'].map((name) => `late-track.${name}.srt`);
  const { stdout, stderr } = await douki(['sync', 'late-track.mkv', ...names, '-o', 'siblings/', '--json']);
  const [forced, , right] = JSON.parse(stdout);
  assert.match(stderr, /fr\.srt: subtitle track 0 is itself [56]\.\d s late for the speech/);
  assert.equal(read(right.files[0]), read('right.srt'));
  assert.deepEqual([forced.method, forced.reference], ['sibling', names[1]]);
  assertInTime(forced.files[0], few);
});

test('a video that is still downloading is an error, and a warning for create', async () => {
  write('part.wav', one.wav.subarray(0, one.wav.length * 0.6));
  await refused('sync part.wav right.srt', 3, /part\.wav: it is incomplete: it holds (59|60)% of what its header says/);
  await refused('sync one.wav right.srt --reference part.wav', 3, /part\.wav: it is incomplete/);
  assert.match((await douki('create part.wav --end 10 -o part.douki')).stderr, /part\.wav: it is incomplete/);
});

test('MicroDVD takes the video’s frame rate, and comes back as it is if it is in time', async () => {
  ffmpeg(`-f lavfi -i color=s=16x16:r=20:d=${one.duration} -i one.wav -c:v mpeg4 -c:a copy twenty.mkv`);
  const frames = (rate) => one.cues.map((c) => `{${Math.round(c.start * rate)}}{${Math.round(c.end * rate)}}x\n`);
  write('video.sub', frames(20).join(''));
  const { stdout, stderr } = await douki('sync twenty.mkv video.sub --reference right.srt -o same.sub');
  assert.match(stdout, /already in time at 20 frames a second/);
  assert.deepEqual([read('same.sub'), stderr], [read('video.sub'), '']);

  write('pal.sub', frames(50).join(''));
  await douki('sync twenty.mkv pal.sub --reference right.srt --fps 50 -o pal.srt');
  assertInTime('pal.srt', one.cues, 0.05);
});

test('--plot draws a panel for each file, refused or not, and replaces nothing unasked', async () => {
  const run = 'sync one.wav late.srt other.srt --reference right.srt -o plotted/ --plot plot.svg';
  assert.match((await attempt(run)).stdout, /Wrote plot\.svg/);
  assert.match(read('plot.svg'), /<desc>late\.srt: Put in time.*40 of 40 lines placed.* other\.srt: Does not fit/);
  await refused(run, 4, /plot\.svg: this file exists/);
  await refused('sync one.wav late.srt --plot late.srt --force', 2, /ends in \.svg/);
});

test('an offset by hand is applied, and the summary says which lines it leaves out', async () => {
  const { stdout } = await douki(`sync one.wav late.srt --offset=-${LATE + one.cues[2].start} -o hand.srt`);
  assert.match(
    stdout,
    /by hand\n.*\n {2}38 lines placed, 2 left out\n {4}2 before the video starts: .*"1\. .* to "2\. /,
  );
  assert.equal(cuesOf('hand.srt').length, 38);
  await refused('sync one.wav late.srt --speed 25', 2, /the speed must be from 0\.25 to 4/);
  await refused('sync one.wav songs.douki --no-splits', 2, /are for syncing a subtitle file/);
});

test('where it is not sure, the command line that it gives applies its guess', async () => {
  const plan = { media: 'one.wav', subtitles: "-it's $(late).srt", output: 'a guess.out' };
  write(
    plan.subtitles,
    toSrt(
      one.cues.map(({ start, end, text }) => ({ start: start * 2, end: end * 2, text })),
      8,
    ),
  );
  const result = { verdict: 'unsure', method: 'speech', guess: { offset: -4, speed: 2 } };
  const { code, message } = refusalOf(plan, result, { format: 'vtt' });
  assert.equal(code, 'no-match');
  assert.match(message, /not sure .* is offset -4\.00 s, speed 2\. To apply it, run: douki /);
  const shell = `douki() { "$NODE" "$CLI" "$@"; }; ${message.split('run: ')[1]}`;
  assert.equal((await start('sh', ['-c', shell], { env: { NODE: process.execPath, CLI } }).result).stderr, '');
  assert.match(read(plan.output), /^WEBVTT/);
  assertInTime(plan.output, one.cues, 0.01);
});
