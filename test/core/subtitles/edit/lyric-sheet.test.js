import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { changeLines, readLines } from '../../../../plugin/core/subtitles/edit/lines.ts';
import * as sheets from '../../../../plugin/core/subtitles/edit/lyric-sheet.ts';
import { lyricsOffset } from '../../../../plugin/core/subtitles/edit/lyrics-offset.ts';
import { emptyLyrics, rowsOf, withRows, withTranslationsMoved } from '../../../../plugin/core/subtitles/edit/lyrics.ts';
import { PRESETS } from '../../../../plugin/core/subtitles/edit/presets.ts';

const { sheetOf, withTranslation, withUntappedRows, withWords } = sheets;
const EMPTY = { script: emptyLyrics(PRESETS[0]), untimed: [] };
/** Rows are written with a slash between them. */
const box = (rows) => rows.replaceAll('/', '\n');

/** The first `timed` rows last a second each, from 1 s. */
function documentOf(words, translation, timed) {
  const pasted = withTranslation(withWords(EMPTY, box(words)), box(translation));
  const timeOf = (i) => (i < timed ? { start: i + 1, end: i + 2 } : undefined);
  return withRows(
    pasted,
    rowsOf(pasted).map((row, i) => ({ ...row, time: timeOf(i) })),
  );
}

function summary(document) {
  const rows = rowsOf(document);
  const [words, translation] = Object.values(sheetOf(rows)).map(sheets.pastedLines);
  return rows
    .map(({ time }, i) => `${time ? `${time.start}-${time.end}` : '?'} ${words[i] ?? ''}=${translation[i] ?? ''}`)
    .join('/');
}

describe('typing in the box of lyrics', () => {
  const song = documentOf('red boat/la la/blue sea/la la/far away', 'R/L/B/L2/F', 4);
  const cases = [
    [
      'a correction',
      'red boats/la la/blue sea/la la/far away',
      '1-2 red boats=R/2-3 la la=L/3-4 blue sea=B/4-5 la la=L2/? far away=F',
    ],
    [
      'a row retyped',
      'red boat/oh/blue sea/la la/far away',
      '1-2 red boat=R/2-3 oh=L/3-4 blue sea=B/4-5 la la=L2/? far away=F',
    ],
    ['a row deleted', 'red boat/blue sea/la la/far away', '1-2 red boat=R/3-4 blue sea=B/4-5 la la=L2/? far away=F'],
    [
      'rows put in',
      'oh/red boat/la la/blue sea/la la/ah/far away',
      '? oh=-/1-2 red boat=R/2-3 la la=L/3-4 blue sea=B/4-5 la la=L2/? ah=-/? far away=F',
    ],
    [
      'a row divided',
      'red boat/la la/blue/sea/la la/far away',
      '1-2 red boat=R/2-3 la la=L/3-4 blue=B/? sea=-/4-5 la la=L2/? far away=F',
    ],
    [
      'two rows joined',
      'red boat, la la/blue sea/la la/far away',
      '1-3 red boat, la la=R L/3-4 blue sea=B/4-5 la la=L2/? far away=F',
    ],
    [
      'a row moved',
      'la la/blue sea/la la/far away/red boat',
      '2-3 la la=L/3-4 blue sea=B/4-5 la la=L2/? far away=F/? red boat=R',
    ],
  ];
  for (const [name, typed, expected] of cases) {
    it(`keeps each time and translation with its words, after ${name}`, () => {
      assert.equal(summary(withWords(song, box(typed))), expected);
    });
  }

  it('keeps karaoke and line breaks in a row that is corrected', () => {
    const { script } = documentOf('x', '', 1);
    const karaoke = { script: script.replace(/\}x$/m, '}{\\kf10}Lan{\\kf20}trn\\N{\\kf30}light'), untimed: [] };
    const typed = sheetOf(rowsOf(karaoke)).words.replace('trn', 'tern');
    assert.equal(withWords(karaoke, typed).script, karaoke.script.replace('trn', 'tern'));
  });

  it('leaves the translation alone while the two boxes are being lined up', () => {
    assert.equal(summary(withWords(documentOf('[Verse]/one/two', 'A/B', 0), box('one/two'))), '? one=A/? two=B');
    assert.equal(summary(withWords(documentOf('', 'A/B/C', 0), box('one/two'))), '? one=A/? two=B/? =C');
  });

  it('always reads back as it was typed, and changes nothing when it is typed again', () => {
    const rows = fc.array(fc.constantFrom('la la', 'red boat', 'red|boats', '{a}\\N', '歌', 'blue sea'), {
      maxLength: 6,
    });
    const property = fc.property(rows, rows, fc.nat(6), rows, (words, translation, timed, typed) => {
      const before = documentOf(words.join('/'), translation.join('/'), Math.min(timed, words.length));
      const after = withWords(before, typed.join('\n'));
      const sheet = sheetOf(rowsOf(after));
      assert.equal(sheet.words, typed.join('\n'));
      assert.equal(withTranslation(withWords(after, sheet.words), sheet.translation).script, after.script);
    });
    fc.assert(property, { seed: 20, numRuns: 300 });
  });
});

describe('a translated line', () => {
  it('goes with its sung line though its own times were changed', () => {
    const { script } = documentOf('one/two', 'A/B', 2);
    const early = changeLines(script, [[readLines(script)[3], { start: 1.8 }]]);
    const lines = readLines(early);
    const moved = readLines(changeLines(early, withTranslationsMoved(lines, [[lines[1], { start: 5, end: 6 }]])));
    assert.deepEqual([moved[2].start, moved[3].start, moved[3].end], [1, 4.8, 6]);
  });
});

describe('a sheet that was kept apart from its script', () => {
  const join = (words, translation, timed) =>
    summary(withUntappedRows(timed.script, { words: box(words), translation: box(translation) }));

  it('gives only the rows that were not tapped, though a chorus repeats', () => {
    assert.equal(
      join('red baot/la la/sea/la la', 'R/L/S/L', documentOf('red boat/la la', 'R/L', 2)),
      '1-2 red boat=R/2-3 la la=L/? sea=S/? la la=L',
    );
  });

  it('keeps a row that was typed in afterwards, and words that replaced the tapped ones', () => {
    assert.equal(join('one/extra/two', '', documentOf('one/two', '', 2)), '1-2 one=/? extra=/2-3 two=');
    assert.equal(join('other', '', documentOf('first', '', 1)), '1-2 first=/? other=');
  });
});

describe('the offset of a lyrics file', () => {
  const at = (...starts) => starts.map((start) => ({ start, end: start + 2 }));

  it('is the start of its song, even if the file goes on for longer or would fit as it is', () => {
    assert.equal(lyricsOffset(at(5, 40, 80, 100, 200), { start: 60, end: 150 }), 60);
    assert.equal(lyricsOffset(at(8, 12), { start: 6, end: 30 }), 6);
  });

  it('is 0 for a file that is timed against the media', () => {
    assert.equal(lyricsOffset(at(65, 100, 140), { start: 60, end: 150 }), 0);
    assert.equal(lyricsOffset(at(1200, 1250), { start: 60, end: 150 }), 0);
  });
});
