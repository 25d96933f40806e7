import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { parseScript } from '../../../../plugin/core/subtitles/ass/parse.ts';
import { karaokeLength, syllablesOf, withKaraoke } from '../../../../plugin/core/subtitles/edit/karaoke.ts';
import { pastedLines, withTranslation, withWords } from '../../../../plugin/core/subtitles/edit/lyric-sheet.ts';
import { readLines } from '../../../../plugin/core/subtitles/edit/lines.ts';
import * as lyrics from '../../../../plugin/core/subtitles/edit/lyrics.ts';
import { presetOf, PRESETS, stylesOf, withPreset } from '../../../../plugin/core/subtitles/edit/presets.ts';
import { timeRows, timeSyllables, untimedRun, withTap } from '../../../../plugin/core/subtitles/edit/taps.ts';
import { visibleText } from '../../../../plugin/core/subtitles/edit/visible-text.ts';
import { cutScript } from '../../../../plugin/core/subtitles/retime.ts';
import { sectionSubtitles } from '../../../../plugin/core/subtitles/section-subtitles.ts';

/** A negative time is a tap that ends. */
const tapsAt = (...times) => times.map((time) => ({ time: Math.abs(time), kind: time < 0 ? 'end' : 'start' }));
const summary = (script) => readLines(script).map(({ start, end, text }) => [start, end, text.replace(/^\{.*?\}/, '')]);
const tapOn = (document, first, ...times) =>
  lyrics.withRows(document, timeRows(lyrics.rowsOf(document), first, tapsAt(...times)));
const pasted = (words, translation) =>
  withTranslation(
    withWords({ script: lyrics.emptyLyrics(PRESETS[0]), untimed: [] }, words.join('\n')),
    translation.join('\n'),
  );
const tapped = (words, translation, ...times) => tapOn(pasted(words, translation), 0, ...times).script;

describe('syllables', () => {
  const cases = [
    ['words and marks', ' Lan|tern  light, "oh" my', [' Lan', 'tern  ', 'light, "', 'oh" ', 'my']],
    ['punctuation, which is not sung', '♪ la — (la) ♪', ['♪ la — ', '(la) ♪']],
    ['Japanese by mora', '「きょう」はラーメンDay君', ['「きょ', 'う」', 'は', 'ラー', 'メ', 'ン', 'Day', '君']],
    [
      'Korean, composed or not',
      `사랑 ${'해요'.normalize('NFD')}`,
      ['사', '랑 ', ...['해', '요'].map((s) => s.normalize('NFD'))],
    ],
    ['a line with nothing to sing', '♪ …', []],
  ];
  for (const [name, words, expected] of cases) {
    it(`are found in ${name}`, () => assert.deepEqual(syllablesOf(lyrics.lyricText(words)), expected));
  }

  it('follow the karaoke that a line has, and a mark typed into it', () => {
    assert.deepEqual(syllablesOf('{\\k5}{\\k10}in the {\\b1\\K20}eve|ning'), ['in the ', 'eve', 'ning']);
  });

  it('are timed again with the other tags left alone', () => {
    const times = [
      { start: 1.2, end: 1.5 },
      { start: 2, end: 2.25 },
    ];
    assert.equal(
      withKaraoke('{\\an8\\k10}la {\\i1\\ko20}li{\\i0}', 1, times),
      '{\\an8}{\\k20}{\\kf30}la {\\i1}{\\k50}{\\kf25}li{\\i0}',
    );
  });

  it('do not drift along a line', () => {
    const times = Array.from({ length: 30 }, (_, i) => ({ start: i * 0.104, end: (i + 1) * 0.104 }));
    assert.equal(karaokeLength(withKaraoke('la '.repeat(30), 0, times)), 3.12);
  });
});

describe('tapping for lines', () => {
  it('ends each at the next tap, leaves gaps, and pairs the translation', () => {
    assert.deepEqual(summary(tapped(['a|b', 'c', 'd', 'untapped'], ['A', '-', 'D', 'U'], 1, 3, -4, 25, -30)), [
      [1, 3, 'a{|}b'],
      [3, 4, 'c'],
      [25, 30, 'd'],
      [1, 3, 'A'],
      [25, 30, 'D'],
    ]);
  });

  it('leaves a line untimed until a tap ends it, and goes on from that line', () => {
    const document = tapOn(pasted(['a', 'b', 'c'], []), 0, 1, 3);
    assert.deepEqual(summary(document.script), [[1, 3, 'a']]);
    assert.deepEqual(untimedRun(lyrics.rowsOf(document)), { first: 1, end: 3, room: { start: 1.05, end: Infinity } });
  });

  it('times a row that was put between two others, which give way with their translation', () => {
    const document = withWords(tapOn(pasted(['one', 'two'], ['A', 'B']), 0, 1, 5, -9), 'one\nnew\ntwo');
    assert.deepEqual(untimedRun(lyrics.rowsOf(document)), { first: 1, end: 2, room: { start: 1.05, end: 8.95 } });
    assert.deepEqual(summary(tapOn(document, 1, 3, -6).script), [
      [1, 3, 'one'],
      [6, 9, 'two'],
      [1, 3, 'A'],
      [6, 9, 'B'],
      [3, 6, 'new'],
    ]);
  });

  it('keeps pasted words as text', () => {
    const words = pastedLines('\r\n {\\an5} a\\Nb \r\n\r\n<i>c</i>\n');
    assert.deepEqual(
      readLines(tapped(words, [], 1, 2, -3)).map(({ text }) => visibleText(text)),
      ['{\\an5} a\\Nb', '<i>c</i>'],
    );
  });

  it('refuses a tap that is out of order, or has nothing to start or end', () => {
    assert.deepEqual(withTap(tapsAt(1), { time: 2.004, kind: 'start' }, 2), tapsAt(1, 2));
    for (const [before, tap] of [
      [[1], 0.5],
      [[1], 1.004],
      [[1, 2], 3],
      [[1, -2], -3],
      [[], -1],
    ]) {
      assert.equal(withTap(tapsAt(...before), tapsAt(tap)[0], 2), undefined);
    }
  });

  it('gives a translation its style in a section that was saved without one', () => {
    const saved = cutScript(withPreset(tapped(['a'], [], 1, -2), PRESETS[3]), { start: 0, end: 9 });
    assert.equal(parseScript(saved).styles.length, 1);
    const { styles } = parseScript(withTranslation({ script: saved, untimed: [] }, 'A').script);
    assert.deepEqual(styles.toReversed(), stylesOf(PRESETS[3]));
  });

  it('takes another translation afterwards', () => {
    const { script } = withTranslation(tapOn(pasted(['a', 'b'], ['old', 'old']), 0, 1, 2, -3), '-\nnew');
    assert.deepEqual(summary(script), [
      [1, 2, 'a'],
      [2, 3, 'b'],
      [2, 3, 'new'],
    ]);
  });
});

describe('tapping for syllables', () => {
  const script = tapped(['a|b', 'c d'], ['A'], 1, 3, -5);
  const sung = readLines(script).slice(0, 2);
  const sing = (...times) => summary(timeSyllables(script, sung, tapsAt(...times)));

  it('fills each until the next, with rests, and the last until its line ends', () => {
    assert.deepEqual(sing(1.1, 2, 3.2, -3.5, 4, -4.5).slice(0, 2), [
      [1, 3, '{\\k10}{\\kf90}a{\\kf100}b'],
      [3, 5, '{\\k20}{\\kf30}c {\\k50}{\\kf50}d'],
    ]);
  });

  it('moves the edges of lines, and their translation, to hold early and late taps without overlap', () => {
    assert.deepEqual(sing(0.8, 2, 2.9, 4, -5.5), [
      [0.8, 2.9, '{\\kf120}a{\\kf90}b'],
      [2.9, 5.5, '{\\kf110}c {\\kf150}d'],
      [0.8, 2.9, 'A'],
    ]);
    assert.deepEqual(
      sing(1, 3.1).map(([start, end]) => [start, end]),
      [
        [1, 3.4],
        [3.4, 5],
        [1, 3.4],
      ],
    );
  });

  it('leaves a line alone until all of it is tapped', () => {
    assert.equal(timeSyllables(script, sung, tapsAt(1.5)), script);
  });
});

describe('the ready styles', () => {
  const script = tapped(['Ünï'], ['ça'], 1, -2);

  it('need no font, and are told apart', () => {
    for (const preset of PRESETS) {
      const styled = withPreset(script, preset);
      assert.equal(presetOf(styled), preset);
      assert.deepEqual(sectionSubtitles([{ language: 'en', script: styled }]).warnings, []);
    }
    assert.equal(presetOf('[Events]\n'), undefined);
  });

  it('change the look and keep a font that was set by hand', () => {
    const own = script.replace('Lyrics,Arial,54', 'Lyrics,Other,60');
    assert.match(withPreset(own, PRESETS[1]), /^Style: Lyrics,Other,60,&H00C89CFF,&H00FFFFFF,&H0040115A,/m);
    assert.equal(withPreset(withPreset(own, PRESETS[2]), PRESETS[0]), own);
  });
});
