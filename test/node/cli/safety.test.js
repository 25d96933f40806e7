// Nothing is lost, half written or written in the wrong place.
import assert from 'node:assert/strict';
import { chmodSync, copyFileSync, existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { before, test } from 'node:test';
import { readDouki } from '../../../plugin/core/format/douki-reader.ts';
import { writeDouki } from '../../../plugin/core/format/douki-writer.ts';
import { findProgram } from '../../support/programs.js';
import { attach, ffmpeg, fontPath, linesOf, lyrics, picture, script, writeWav, X264 } from './media.js';
import { CLI, douki, enterWorkspace, json, list, read, refused, start, until, write } from './run.js';

enterWorkspace();
const POSIX = { skip: process.platform === 'win32' };

before(async () => {
  write('lyrics.ass', script(lyrics('OP', 0)));
  writeWav('song.wav', [1, 28]);
  const font = attach(fontPath('DejaVuSerif'), 0, resolve('escaped.ttf'));
  ffmpeg(picture(28), '-i song.wav -i lyrics.ass', X264, '-c:a flac -c:s copy', font, 'episode.mkv');
  await douki('create episode.mkv -o song.douki');
});

test('no command overwrites without --force', async () => {
  const kept = ['kept.douki', 'kept.ass', 'kept.mkv', 'kept-1.vtt', 'kept/song.und.ass'];
  for (const file of kept) write(file, 'precious');
  for (const command of [
    'create episode.mkv -o kept.douki',
    'sync episode.mkv song.douki -o kept.mkv',
    'sync episode.mkv song.douki -o kept.m3u8',
    'convert lyrics.ass -o kept.ass',
    'merge lyrics.ass lyrics.ass -o kept.ass',
    'pack song.douki en=lyrics.ass -o kept.douki',
    'unpack song.douki -o kept',
  ]) {
    await refused(command, 4, /kept.*exists; use --force/);
  }
  for (const file of kept) assert.equal(read(file), 'precious');
  assert.deepEqual([existsSync('kept-0.vtt'), existsSync('kept/fonts')], [false, false], 'all or nothing');
  await douki('convert lyrics.ass -o kept.ass --force');
  assert.equal(read('kept.ass'), read('lyrics.ass'));
});

test('awkward file names work', POSIX, async () => {
  mkdirSync('names');
  const options = { cwd: 'names' };
  const names = ["-[Group] 同期 it's 100%d: $(one).mkv", 'concat:two.mkv', 'pipe:0.mkv'];
  for (const name of names) copyFileSync('episode.mkv', `names/${name}`);
  await douki(['create', names[0], '-o', '-歌 %03d: [1].douki'], options);
  await douki(['sync', ...names, '-歌 %03d: [1].douki', '--merge', '-o', 'tee:%d [x]/{name}.mkv'], options);
  assert.deepEqual(list('names/tee:%d [x]'), names.toSorted());
  const { subtitles, attachments } = await json(['info', `tee:%d [x]/${names[0]}`], options);
  assert.deepEqual([subtitles.length, attachments.length], [2, 2]);
});

test('names inside an MKV or a .douki cannot write outside the output folder', async () => {
  assert.ok(!existsSync('escaped.ttf'));
  const section = readDouki(readFileSync('song.douki'));
  const names = ['../../up.ttf', resolve('absolute.ttf'), '..\\..\\back.ttf', '..', 'CON.ttf', 'run.sh', 'UP.ttf'];
  const hostile = {
    ...section,
    name: '../../\x1b[2Jname',
    tracks: [{ ...section.tracks[0], language: '/../../../tag' }],
    fonts: names.map((name) => ({ name, data: section.fonts[0].data })),
  };
  write('jail/a/b/hostile.douki', writeDouki(hostile));
  const { files } = await json('unpack hostile.douki -o out', { cwd: 'jail/a/b' });
  assert.equal(new Set(files.map((file) => file.toLowerCase())).size, 1 + names.length);
  for (const file of files) assert.match(file, /^out\/(fonts\/[^/\\.][^/\\]*\.ttf|[^/\\.][^/\\]*\.und\.ass)$/);
  assert.deepEqual(
    list('jail').filter((path) => !path.startsWith('a/b/out')),
    ['a', 'a/b', 'a/b/hostile.douki'],
  );
  assert.ok(!existsSync('absolute.ttf'));
  assert.ok(!(await douki('info jail/a/b/hostile.douki')).stdout.includes('\x1b'), 'nor drive the terminal');
});

test('a disk that fills leaves the old file whole and nothing else', POSIX, async () => {
  write('long.ass', script(Array(400).fill(lyrics('OP', 0)).flat()));
  for (const [command, output] of [
    ['sync episode.mkv song.douki', 'full/episode.mkv'],
    ['convert long.ass', 'full/long.ass'],
  ]) {
    write(output, 'precious');
    // A limit on file size fails a write midway, as a full disk does, and needs no privileges.
    const args = ['-c', 'ulimit -f 100 && exec "$@"', 'sh', process.execPath, CLI, ...command.split(' ')];
    const { code, stderr } = await start('sh', [...args, '--force', '--quiet', '-o', output]).result;
    assert.match(stderr, new RegExp(`^douki: ${output}: .*too large.*\n$`));
    assert.equal(code, 1);
    assert.equal(read(output), 'precious');
  }
  assert.deepEqual(list('full'), ['episode.mkv', 'long.ass']);
  assert.deepEqual(list('.tmp'), []);
});

test('Ctrl-C in the middle of a write leaves no file and no ffmpeg', POSIX, async () => {
  // The real ffmpeg, held to the speed of playback when it muxes, so that there is a middle. It muxes all but Matroska.
  ffmpeg('-i episode.mkv -map 0:v -map 0:a -c:v copy -c:a aac episode.mp4');
  const real = findProgram('ffmpeg');
  const wrapper = `#!/bin/sh\ncase "$*" in *genpts*) echo $$ > ffmpeg.pid; exec '${real}' -re "$@";; esac\nexec '${real}' "$@"\n`;
  chmodSync(write('slow/ffmpeg', wrapper), 0o755);
  mkdirSync('stopped');
  const env = { PATH: resolve('slow') + delimiter + process.env.PATH };
  const { child, result } = start(process.execPath, [CLI, 'sync', 'episode.mp4', 'song.douki', '-o', 'stopped/a.mkv'], {
    env,
  });
  await until(() => list('stopped').length > 0 || child.exitCode !== null);
  child.kill('SIGINT');
  assert.equal((await result).signal, 'SIGINT');
  assert.deepEqual(list('stopped'), []);
  assert.deepEqual(list('.tmp'), []);
  const state = await start('ps', ['-o', 'stat=', '-p', read('ffmpeg.pid').trim()]).result;
  assert.match(state.stdout.trim(), /^(Z.*)?$/);
});

test('without ffmpeg it says how to install it, and what needs none still works', POSIX, async () => {
  const options = { env: { PATH: resolve('nowhere') } };
  await refused(
    'match episode.mkv song.douki',
    5,
    /ffmpeg is not on PATH; install it with ".*install ffmpeg"/,
    options,
  );
  await refused('create episode.mkv -o new.douki', 5, /not on PATH; install it/, options);
  assert.equal(linesOf((await douki('convert lyrics.ass -o -', options)).stdout).length, 6);

  mkdirSync('half');
  symlinkSync(findProgram('ffmpeg'), 'half/ffmpeg');
  await refused('create episode.mkv -o new.douki', 5, /ffprobe is not on PATH/, { env: { PATH: resolve('half') } });
});

test('--force replaces a link, not what it points to', POSIX, async () => {
  symlinkSync(write('target.txt', 'precious'), 'link.srt');
  await douki('convert lyrics.ass -o link.srt --force');
  assert.equal(read('target.txt'), 'precious');
  assert.match(read('link.srt'), /OP line 1/);
});
