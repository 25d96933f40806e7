import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { convertSubtitles } from '../../../plugin/core/subtitles/convert.ts';
import { readSubtitles } from '../../../plugin/core/subtitles/read.ts';
import { breakingAt } from '../../../plugin/core/sync/joins.ts';
import { applyPlan, openSyncFile, planFile } from '../../../plugin/core/sync/sync-file.ts';
import { moved, script } from '../speech/dialogue.js';

const round = (cues) => cues.map((cue) => ({ ...cue, start: +cue.start.toFixed(1), end: +cue.end.toFixed(1) }));
const [one, two] = [1, 2].map((seed) => round(script(seed, 40)));
const clock = (time) => (time < 0 ? '-' : '') + new Date(Math.round(Math.abs(time) * 1000)).toISOString().slice(11, 23);
const assTime = (time) => clock(time).replace('0', '').slice(0, -1);
const each = (cues, line) => cues.map(line).join('');

const WRITERS = {
  srt: (cues) => each(cues, (c, i) => `${i + 1}\r\n${clock(c.start)} --> ${clock(c.end)}\r\n${c.text}\r\n\r\n`),
  vtt: (cues) => `WEBVTT\n\n${each(cues, (c) => `${clock(c.start)} --> ${clock(c.end)} line:0\n${c.text}\n\n`)}`,
  ass: (cues) =>
    `[Events]\n${each(cues, (c) => `Dialogue: 0,${assTime(c.start)},${assTime(c.end)},${c.style ?? 'Main'},,0,0,0,,${c.text}\n`)}`,
  mpl2: (cues) => each(cues, (c) => `[${Math.round(c.start * 10)}][${Math.round(c.end * 10)}]${c.text}\n`),
  microdvd: (cues, rate = 10) =>
    each(cues, (c) => `{${Math.round(c.start * rate)}}{${Math.round(c.end * rate)}}${c.text}\n`),
};
/** Searching for a speed is most of an alignment's time. */
const QUICK = { speed: 1 };
const IN_PLACE = ['srt', 'vtt', 'ass'];

const open = (text, options) => openSyncFile(Buffer.from(text), options);
const textOf = ({ data }) => Buffer.from(data).toString();
const startsOf = (cues) => cues.map(({ start }) => +start.toFixed(1));

/** Syncs `cues`, written in a format, to a reference, and requires the file that `expected` would be. */
async function assertSyncs(format, cues, expected) {
  const file = await open(WRITERS[format](cues), { video: { frameRate: 10, duration: expected.at(-1).end } });
  const plan = await planFile(file, { named: { cues: expected } }, QUICK);
  const synced = applyPlan(file, plan);
  assert.deepEqual([plan.verdict, synced.leftOut, file.lines.length], ['fits', [], cues.length]);
  assert.deepEqual(file.opened.warnings, []);
  if (IN_PLACE.includes(format)) assert.equal(textOf(synced), WRITERS[format](expected));
  else assert.deepEqual(startsOf(readSubtitles(synced.data).cues), startsOf(expected));
}

for (const format of Object.keys(WRITERS)) {
  describe(`syncing ${format}`, () => {
    it('keeps the lines that start below zero', () => assertSyncs(format, moved(one, -25), one));

    it('keeps them through a shift into another format', () => {
      const input = Buffer.from(WRITERS[format](moved(one, -25)));
      const { data, warnings } = convertSubtitles(input, { to: 'lrc', shift: 25, frameRate: 10 });
      assert.deepEqual([startsOf(readSubtitles(data).cues), warnings], [startsOf(one), []]);
    });

    it('places both parts of a file whose clock starts again', () =>
      assertSyncs(format, [...one, ...two], [...one, ...moved(two, one.at(-1).end + 60)]));

    it('gives back a file that is in time byte for byte', async () => {
      const text = WRITERS[format]([{ start: -3, end: -1, text: 'Slate' }, ...one]);
      const file = await open(text, { video: { frameRate: 10, duration: one.at(-1).end } });
      assert.equal(textOf(applyPlan(file, await planFile(file, { named: { cues: one } }, QUICK))), text);
    });
  });
}

describe('a file that goes back in time', () => {
  const turns = [0, 1].flatMap((speaker) => one.filter((_, i) => i % 2 === speaker));
  for (const [name, format, cues] of [
    [
      'for a second language',
      'srt',
      [...one, ...one.map((cue, i) => ({ ...cue, start: cue.start + 0.2 * Math.sin(i) }))],
    ],
    ['for a second speaker', 'srt', turns],
    ['for a few signs', 'srt', [...one, ...two.filter((_, i) => i % 5 === 0)]],
    ['for another style', 'ass', [...one, ...two.map((cue) => ({ ...cue, style: 'Signs' }))]],
  ]) {
    it(`${name} has one clock`, async () => assert.deepEqual((await open(WRITERS[format](cues))).clock.seams, []));
  }

  it('has its break at the join, though nothing is heard of the lines before it', async () => {
    const end = one.at(-1).end;
    const song = [2, 7, 12].map((at) => ({ start: end + at, end: end + at + 4, text: '♪ La la ♪' }));
    const second = moved(two, end + 40);
    const file = await open(WRITERS.srt([...one, ...song, ...two]));
    const ending = { section: '', start: 0, end: end + 1, sectionStart: 0, rate: 1 };
    const shift = second[0].start - file.cues.at(-40).start;
    const rest = { ...ending, start: end + 1 + shift, end: second.at(-1).end, sectionStart: end + 1 };
    const matches = breakingAt([{ start: song[2].end, end: file.cues.at(-40).start }], [ending, rest]);
    assert.equal(textOf(applyPlan(file, { verdict: 'fits', matches })), WRITERS.srt([...one, ...song, ...second]));
  });

  it('is written anew even where its running clock is in time', async () => {
    const file = await open(WRITERS.srt([...one, ...two]));
    const synced = applyPlan(file, await planFile(file, { named: { cues: file.cues } }, QUICK));
    assert.equal(textOf(synced), WRITERS.srt(file.cues));
  });
});

describe('the frame rate of MicroDVD', () => {
  const video = { frameRate: 30, duration: one.at(-1).end + 5 };
  for (const [name, text, options, rate, isAsWritten] of [
    ['is the video’s', WRITERS.microdvd(one, 30), { video }, 30, true],
    ['is its own, if it states one', `{1}{1}25\n${WRITERS.microdvd(one, 25)}`, { video }, 25, true],
    ['is the user’s above all', WRITERS.microdvd(one, 25), { video, frameRate: 25 }, 25, false],
    [
      'is film’s, in a video that doubles frames',
      WRITERS.microdvd(one, 23.976),
      { video: { ...video, frameRate: 59.94 } },
      24,
      false,
    ],
  ]) {
    it(name, async () => {
      const file = await open(text, options);
      assert.deepEqual([Math.round(file.frameRate), file.isAsWritten], [rate, isAsWritten]);
      assert.ok(Math.abs(file.cues.at(-1).start - one.at(-1).start) < 0.03);
    });
  }
});

it('every line that went in is counted, and each that is left out has its reason', async () => {
  const odd = [
    { start: 40, end: 41, text: '' },
    { start: 45, end: 44, text: 'Backwards' },
  ];
  const file = await open(`${WRITERS.srt([...one, ...odd])}43\n00:0x:01,000 --> 00:00:02,000\nUnreadable\n`);
  assert.deepEqual([file.cues.length, file.lines.length, file.unreadable], [40, 42, 1]);
  const match = (first, last, start) => {
    const [from, to] = [one[first].start, one[last].end];
    return { start, end: start + to - from, sectionStart: from, rate: 1 };
  };
  const { leftOut } = applyPlan(file, { verdict: 'fits', matches: [match(1, 19, 0), match(21, 38, 200)] });
  assert.deepEqual(
    leftOut.map(({ text, reason }) => `${text} ${reason}`),
    ['Line 0 before-start', 'Line 20 cut', 'Line 39 after-end'],
  );
});
