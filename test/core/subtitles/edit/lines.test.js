import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { parseScript } from '../../../../plugin/core/subtitles/ass/parse.ts';
import { mergeTexts } from '../../../../plugin/core/subtitles/edit/diff.ts';
import { halvesOf } from '../../../../plugin/core/subtitles/edit/halves.ts';
import { MAX_STEPS, NO_HISTORY, record, travel } from '../../../../plugin/core/subtitles/edit/history.ts';
import { groupLayers, layersOf } from '../../../../plugin/core/subtitles/edit/layers.ts';
import {
  addLines,
  changeLines,
  readLines,
  removeLines,
  retypeLines,
  splitLine,
} from '../../../../plugin/core/subtitles/edit/lines.ts';
import { tokensOf, visibleText, withVisibleText } from '../../../../plugin/core/subtitles/edit/visible-text.ts';

const PIECES = [...'ab歌😀 ,{}\\N', '\\N', '\\h', '\\n', '{\\k12}', '{\\t(1,2,\\odd)}', '{note}', '{\\p1}m 0 0{\\p0}'];
const texts = fc.string({ unit: fc.constantFrom(...PIECES) });
const typed = fc.string({ unit: fc.constantFrom(...'ab歌😀 ,{}\\Nh\n') });

describe('editing the lines of a script', () => {
  const layouts = [
    ['Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text', 'Dialogue: 3,S,E,Op,Ann,0010,0,0,fx,'],
    ['Marked,Start,End,Style,Name,MarginL,MarginR,MarginV,Effect,Text', 'dialogue:Marked=0, S , E ,Op,,0,0,0,,'],
    ['End, Style, Start, Text', '  Dialogue : E,Op,S,'],
  ];
  const clutter = ['; a note ', '', 'Comment: 0,0:00:00.00,0:00:00.00,Op,,0,0,0,code,x = 1', 'Dialogue: broken'];
  const scripts = fc
    .tuple(
      fc.constantFrom(...layouts),
      fc.array(
        fc.oneof(
          texts.map((text) => ({ text })),
          fc.constantFrom(...clutter),
        ),
        { maxLength: 8 },
      ),
      fc.constantFrom('\n', '\r\n', '\r'),
      fc.constantFrom([], [''], ['', '[Aegisub Extradata]', 'Data: 1,x,e#y', '']),
    )
    .map(([[format, head], rows, ending, after]) => {
      const event = (text, i) => head.replace('S', `00:00:0${i}.125`).replace('E', `0:0:1${i}.5`) + text;
      const body = [{ text: 'one two' }, ...rows].map((row, i) => (typeof row === 'string' ? row : event(row.text, i)));
      const rowsOf = ['\ufeff[Script Info]', 'Title:  odd ', '', '[Events]', `Format: ${format}`, ...body, ...after];
      return { script: rowsOf.join(ending), ending };
    });

  it('leaves every other line of the file as it was, byte for byte, through any run of edits', () => {
    const edits = fc.array(fc.tuple(fc.constantFrom('text', 'time', 'add', 'split', 'remove'), fc.nat(), typed));
    const property = fc.property(scripts, edits, ({ script, ending }, edits) => {
      for (const [kind, pick, words] of edits) {
        const before = readLines(script);
        const line = before[pick % before.length];
        if (!line) return;
        const { start, end, style, text } = line;
        const content = { start, end, style, text };
        const [newText, halves] = [withVisibleText(text, words), halvesOf(line, { caret: pick % 5 })];
        if (kind === 'split' && !halves) continue;
        const added = { start: 1.5, end: 3600.25, style: 'New', text: newText };
        const [next, expected] = {
          text: () => [changeLines(script, [[line, { text: newText }]]), [{ ...content, text: newText }]],
          time: () => [changeLines(script, [[line, { end: 75.25 }]]), [{ ...content, end: 75.25 }]],
          add: () => [addLines(script, [added]), [added]],
          split: () => [splitLine(script, line, ...halves), halves.map((half) => ({ ...content, ...half }))],
          remove: () => [removeLines(script, [line]), []],
        }[kind]();

        const place = kind === 'add' ? before.length : before.indexOf(line);
        const made = readLines(next).slice(place, place + expected.length);
        assert.equal(readLines(next).length, before.length + expected.length - (kind === 'add' ? 0 : 1));
        for (const [i, wanted] of expected.entries()) {
          assert.deepEqual([made[i].style, made[i].text], [wanted.style, wanted.text]);
          assert.ok(Math.abs(made[i].start - wanted.start) + Math.abs(made[i].end - wanted.end) < 0.006);
        }
        const others = (whole, lines) => {
          const rows = whole.split(ending).filter((_, i) => !lines.some(({ source }) => source.number === i + 1));
          // A last line with no ending leaves the one before it, with its ending.
          return kind === 'remove' && rows.at(-1) === ''
            ? rows.join(ending).replace(/[\r\n]+$/, '')
            : rows.join(ending);
        };
        assert.equal(others(next, made), others(script, kind === 'add' ? [] : [line]));
        script = next;
      }
    });
    fc.assert(property, { seed: 14, numRuns: 200 });
  });

  it('knows the lines of a script that is typed in as well as if it were read again', () => {
    const property = fc.property(scripts, fc.array(fc.tuple(fc.nat(), typed)), ({ script }, keys) => {
      let lines = readLines(script);
      for (const [pick, text] of keys) {
        ({ script, lines } = retypeLines(script, lines, new Map([[lines[pick % lines.length].source.number, text]])));
      }
      const outcomes = (line) => [
        changeLines(script, [[line, { start: 0.5, text: `${line.text}!` }]]),
        splitLine(script, line, { end: 9 }, { start: 9, text: 'x' }),
        removeLines(script, [line]),
      ];
      assert.deepEqual(lines.map(outcomes), readLines(script).map(outcomes));
    });
    fc.assert(property, { seed: 20, numRuns: 100 });
  });

  it('changes only the field that was edited, in the spelling that it had', () => {
    const script = '[Events]\r\nDialogue:  2, 00:00:01.250 ,0:0:3.5,Op,Ann,0010,0,0,fx,{\\odd}a\r\n';
    const [line] = readLines(script);
    assert.equal(changeLines(script, [[line, { start: 2, end: 3.5 }]]), script.replace('01.250', '02.000'));
    assert.equal(changeLines(script, [[line, { text: 'x\ny' }]]), script.replace('{\\odd}a', 'x\\Ny'));
  });

  it('adds a line to a script that has no events', () => {
    const script = addLines('[Script Info]\nTitle: x', [{ start: 1, end: 2, style: 'Default', text: 'a' }]);
    assert.deepEqual(parseScript(script).info, ['Title: x']);
    assert.deepEqual(
      parseScript(script).events.map(({ start, text }) => [start, text]),
      [[1000, 'a']],
    );
  });
});

describe('editing words with their tags hidden', () => {
  it('gives the words that were typed, and keeps every tag in order', () => {
    const tagsOf = (text) =>
      tokensOf(text)
        .map(({ raw, visible }) => (visible ? '' : raw))
        .join('');
    const property = fc.property(texts, typed, (text, words) => {
      const edited = withVisibleText(text, words);
      assert.equal(visibleText(edited), words);
      assert.equal(tagsOf(edited), tagsOf(text));
      assert.equal(withVisibleText(text, visibleText(text)), text);
    });
    fc.assert(property, { seed: 14, numRuns: 1000 });
  });

  it('keeps each syllable with its tag', () => {
    const text = '{\\an8}{\\k20}Lan{\\k30}trn {\\k40}lihgt\\h{\\i1}on{\\i0}';
    assert.equal(
      withVisibleText(text, 'A Lantern light\u00a0upon!'),
      '{\\an8}{\\k20}A Lan{\\k30}tern {\\k40}light\\h{\\i1}upon!{\\i0}',
    );
    assert.equal(withVisibleText('{\\k1}空{\\k2}に', '海へ'), '{\\k1}海{\\k2}へ');
  });
});

describe('splitting a line', () => {
  const split = (text, at = {}) => halvesOf({ start: 10, end: 14, style: 'Op', text }, at);

  it('cuts at the caret and the time, and gives the second half the tags in force', () => {
    assert.deepEqual(split('{\\an8}one {\\i1}two three{\\i0} four', { caret: 7, time: 11 }), [
      { end: 11, text: '{\\an8}one {\\i1}two' },
      { start: 11, text: '{\\an8}{\\i1}three{\\i0} four' },
    ]);
  });

  it('cuts at the middle word without a caret, and never inside a character', () => {
    assert.deepEqual(split('one two\\Nsix tens'), [
      { end: 12, text: 'one two' },
      { start: 12, text: 'six tens' },
    ]);
    assert.deepEqual(
      split('e\u0301😀', { caret: 1 }).map(({ text }) => text),
      ['e\u0301', '😀'],
    );
    assert.equal(split('{\\an8}a '), undefined);
  });

  it('cuts karaoke where it is sung, so that no syllable moves', () => {
    assert.deepEqual(split('{\\an8\\k50}la {\\kf100}la {\\k25}{\\kf75}li', { caret: 6, time: 13 }), [
      { end: 11.5, text: '{\\an8\\k50}la {\\kf100}la' },
      { start: 11.5, text: '{\\an8}{\\k25}{\\kf75}li' },
    ]);
  });
});

describe('lines in layers', () => {
  it('are one where they say the same at the same time, unless they share a layer', () => {
    const events = [
      [0, 1, '{\\blur4}la'],
      [1, 1, 'l{\\k5}a'],
      [2, 1, 'other'],
      [3, 1, '{\\p1}m 0 0'],
      [0, 2, 'l'],
      [0, 2, 'l'],
    ];
    const lines = readLines(
      events.map(([layer, end, text]) => `Dialogue: ${layer},0:0:0,0:0:${end},Op,,0,0,0,,${text}`).join('\n'),
    );
    const numbers = (group) => group.map(({ source }) => source.number);
    assert.deepEqual(groupLayers(lines).map(numbers), [[1, 2], [3], [5], [6]]);
    assert.deepEqual(
      [1, 3].map((i) => numbers(layersOf(lines[i], lines))),
      [[1, 2], [4]],
    );
  });
});

describe('merging two edits of one text', () => {
  const merge = (...texts) => mergeTexts(...texts.map((text) => [...text].join('\n')))?.replaceAll('\n', '');

  it('keeps the changes of both, and one that both made once', () => {
    assert.equal(merge('abcdef', 'Abdefg', 'aBcdEf'), 'ABdEfg');
    assert.equal(merge('abc', 'aXc', 'aXcd'), 'aXcd');
    assert.equal(merge('ab', 'abx', 'aby'), 'abxy');
  });

  it('gives nothing where they changed one line differently', () => {
    assert.equal(merge('abc', 'aXc', 'aYc'), undefined);
    assert.equal(merge('abc', 'ac', 'aYc'), undefined);
  });
});

describe('the history', () => {
  it('goes back and forward, and forgets the future at a new change', () => {
    const back = travel(record(record(NO_HISTORY, 'a'), 'b'), 'c', 'undo');
    assert.equal(back.state, 'b');
    assert.equal(travel(back.history, 'b', 'undo').state, 'a');
    assert.equal(travel(back.history, 'b', 'redo').state, 'c');
    assert.equal(travel(record(back.history, 'b'), 'd', 'redo'), undefined);
    assert.equal(travel(NO_HISTORY, 'a', 'undo'), undefined);
  });

  it('makes one step of one gesture, until it is undone', () => {
    const typing = record(record(NO_HISTORY, 'a', 'typing'), 'ab', 'typing');
    assert.deepEqual(typing.past, ['a']);
    assert.deepEqual(record(travel(typing, 'abc', 'undo').history, 'a', 'typing').past, ['a']);
  });

  it('keeps only the latest steps', () => {
    const { past } = Array.from({ length: MAX_STEPS + 5 }, (_, i) => i).reduce(
      (history, i) => record(history, i),
      NO_HISTORY,
    );
    assert.deepEqual([past.length, past[0]], [MAX_STEPS, 5]);
  });
});
