// The frame around the commands, and those that only handle subtitles.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { dialogue, linesOf, lyrics, script } from './media.js';
import { attempt, douki, enterWorkspace, json, read, refused, write } from './run.js';

const REFERENCE = readFileSync(new URL('../../../docs/cli.md', import.meta.url), 'utf8');

enterWorkspace();

test('every command has help with an example and the exit codes, and every flag is in the reference', async () => {
  const overview = (await douki('--help')).stdout.split('\nExamples:')[0];
  const commands = [...overview.matchAll(/^ {2}([a-z]+) {2,}\w/gm)]
    .map(([, name]) => name)
    .filter((name) => name !== 'help');
  assert.equal(commands.length, 13);
  for (const command of commands) {
    const { stdout } = await douki([command, '--help']);
    assert.match(stdout, new RegExp(`Examples?:\n[^]*douki ${command}\\b[^]*Exit codes:`));
    // `serve` has a page of its own.
    if (command === 'serve') continue;
    for (const [flag] of stdout.matchAll(/--[a-z-]+/g)) assert.ok(REFERENCE.includes(flag), `${command} ${flag}`);
  }
});

test('in a pipe, bare douki prints its help and asks nothing', async () => {
  const { code, stdout, stderr } = await attempt([]);
  assert.match(stderr, /^Usage: douki/);
  assert.deepEqual([code, stdout], [2, '']);
});

test('wrong arguments give one line and exit code 2', async () => {
  await refused('craete', 2, /unknown command 'craete'.*create/);
  await refused('create a.mkv --start soon', 2, /--start.*1:30\.5/);
  await refused('sync a.mkv songs -o a.txt', 2, /a\.txt: the output must be one of/);
  await refused('create a.mkv -o a.mkv --force', 2, /a\.mkv: create writes a \.douki file/);
  await refused('convert a.srt', 2, /--output/);
});

test('convert --shift changes the times and no other byte', async () => {
  const withLines = (...lines) => `\ufeff${script(lines).replaceAll('\n', '\r\n')}; a comment\r\n`;
  write('in.ass', withLines([5, 7, 'OP', '{\\k20\\unknown}Hi']));
  await douki('convert in.ass -o out.ass --shift -1.5');
  assert.equal(read('out.ass'), withLines([3.5, 5.5, 'OP', '{\\k20\\unknown}Hi']));
});

test('convert reads the encoding that it is told, and warns of a bad cue by its line', async () => {
  const cues = ['1\n00:00:01,000 --> 00:00:02,000\n', [0xc4, 0xe0], '\n\n2\n00:00:xx,000 --> 00:00:04,000\nLost\n'];
  write('in.srt', Buffer.concat(cues.map((part) => Buffer.from(part))));
  const { stdout, stderr } = await douki('convert in.srt --encoding windows-1251 --format vtt -o -');
  assert.match(stdout, /^WEBVTT\n[^]*\nДа\n/);
  assert.match(stderr, /^warning: in\.srt, line 6: /);
  await refused(['convert', write('empty.srt', 'nothing here'), '-o', 'empty.vtt'], 3, /empty\.srt: /);
});

test('merge joins files in the mode asked for', async () => {
  write('en.srt', '1\n00:00:01,000 --> 00:00:03,000\nGood evening\n');
  write('ja.srt', '1\n00:00:01,100 --> 00:00:03,100\nこんばんは\n');
  await douki('merge en.srt ja.srt --mode pair --tolerance 0.2 -o both.srt');
  assert.match(read('both.srt'), /^1\r?\n.* --> .*\r?\nGood evening\r?\nこんばんは\s*$/);
  await douki('merge en.srt ja.srt --mode keep-first -o first.ass');
  assert.deepEqual(
    linesOf(read('first.ass')).map(({ text }) => text),
    ['Good evening'],
  );
});

test('detect lists the songs, and finding none is no error', async () => {
  write('episode.ass', script([...dialogue(1, 40, 80, 120), ...lyrics('OP', 8)]));
  assert.deepEqual(await json('detect episode.ass'), [{ name: 'opening', start: 10, end: 34, styles: ['OP'] }]);
  assert.deepEqual(await json(['detect', write('talk.ass', script(dialogue(1, 40)))]), []);
});
