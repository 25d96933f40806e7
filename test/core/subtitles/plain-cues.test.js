import assert from 'node:assert/strict';
import { test } from 'node:test';
import { vttCueText } from '../../../plugin/core/subtitles/cue-markup.ts';
import { hlsRendition } from '../../../plugin/core/subtitles/hls-rendition.ts';
import { scriptFromMatroska, scriptToMatroska } from '../../../plugin/core/subtitles/matroska.ts';
import { plainCues } from '../../../plugin/core/subtitles/plain-cues.ts';
import { readSubtitles } from '../../../plugin/core/subtitles/read.ts';
import { line, script } from './support.js';

const said = (events) => plainCues(script(events)).map(({ start, end, text }) => [start, end, text]);

test('tags, comments and drawings are left out, and cues come in order of time', () => {
  const events = [
    line(3, 4, '{\\k10}a{note}\\N\\N b\\hc\\nd{\\p1}m 0 0 l 9 9{\\p0}!'),
    line(1, 2, '{\\p1}m 0 0 l 9 9'),
    line(1, 2, 'hidden', { kind: 'Comment' }),
    line(0, 1, 'open { brace'),
  ];
  assert.deepEqual(said(events), [
    [0, 1, 'open { brace'],
    [3, 4, 'a\nb\u00a0c d!'],
  ]);
});

test('emphasis and place are kept, and text is escaped for WebVTT', () => {
  const [cue] = plainCues(script([line(0, 1, '{\\an8}<b> & {\\i1}so{\\r} on')]));
  assert.deepEqual([cue.alignment, vttCueText(cue)], [8, '&lt;b&gt; &amp; <i>so</i> on']);
});

test('layers and frames of one line come once, but a line that is said twice comes twice', () => {
  const frames = Array.from({ length: 10 }, (_, i) => line(5 + i / 10, 5.1 + i / 10, `{\\pos(${100 + 9 * i},50)}Shop`));
  const events = [line(0, 2, '{\\blur9}No!'), line(0, 2, 'No!', { layer: 1 }), line(2, 3, 'No!'), ...frames];
  assert.deepEqual(said(events), [
    [0, 2, 'No!'],
    [2, 3, 'No!'],
    [5, 6, 'Shop'],
  ]);
});

/** What a karaoke template makes of a line: each syllable flies in, is highlighted in layers with sparks, and leaves. */
function templated(start, syllables) {
  const fx = (from, to, text, layer) => line(from, to, text, { effect: 'fx', layer });
  const end = start + syllables.length / 2;
  let left = 100;
  return syllables.flatMap((spaced, i) => {
    const [text, sung] = [spaced.trim(), start + i / 2];
    const x = left + text.length * 7;
    left += text.length * 14 + (spaced === text ? 0 : 8);
    return [
      fx(start - 0.3, sung, `{\\an5\\move(${(i * 397) % 600},0,${x},40,0,200)}${text}`, 0),
      ...[1, 2, 3].map((size) => fx(sung, sung + 0.5, `{\\an5\\pos(${x},40)\\t(\\fscx1${size}0)}${text}`, 1)),
      fx(sung, sung + 0.5, `{\\pos(${x},30)}★`, 2),
      fx(sung, sung + 0.5, `{\\pos(${x},30)\\p1}m 0 0 l 4 4 0 4`, 2),
      fx(sung + 0.5, end + 0.2, `{\\an5\\move(${x},40,${(i * 211) % 600},90)\\fad(0,200)}${text}`, 0),
    ];
  });
}

test('karaoke that is set syllable by syllable is put back into lines', () => {
  const events = [
    ...templated(1, ['so', 'ra ', 'no ', 'u', 'ta']),
    ...templated(3.5, ['na ', 'na ', 'ha', 'na', 'da', 'ke']),
    line(1, 3.5, 'Song of the sky'),
  ];
  assert.deepEqual(said(events), [
    [0.7, 3.7, 'sora no uta'],
    [1, 3.5, 'Song of the sky'],
    [3.2, 6.7, 'na na hanadake'],
  ]);
});

test("a template's source line is used where the script still has it", () => {
  const source = line(1, 2, '{\\k50}so{\\k50}ra!', { kind: 'Comment', effect: 'karaoke' });
  assert.deepEqual(said([source, ...templated(1, ['so', 'ra'])]), [[1, 2, 'sora!']]);
});

test('an HLS rendition covers the media, with each cue in every segment that it touches', () => {
  const text = script([line(1, 2, 'a'), line(5, 12, 'b'), line(40, 41, 'past the end')]);
  const files = hlsRendition(text, { duration: 20.5, name: 'ep #1', mpegTs: 126000 });
  const [playlist, segments] = [files.at(-1), files.slice(0, -1)];

  assert.deepEqual(
    segments.map((file) => file.text.match(/^[a-z].*/gm) ?? []),
    [['a', 'b'], ['b'], [], []],
  );
  assert.ok(
    segments.every((file) => file.text.startsWith('WEBVTT\nX-TIMESTAMP-MAP=MPEGTS:126000,LOCAL:00:00:00.000\n\n')),
  );
  assert.deepEqual(
    readSubtitles(segments[1].text).cues.map(({ start, end }) => [start, end]),
    [[5, 12]],
  );
  assert.equal(playlist.name, 'ep #1.m3u8');
  assert.match(
    playlist.text,
    /TARGETDURATION:6\n[^]*#EXTINF:6.000,\nep%20%231-2.vtt\n#EXTINF:2.500,\nep%20%231-3.vtt\n#EXT-X-ENDLIST\n$/,
  );
  assert.throws(() => hlsRendition(text, { duration: Infinity }), { code: 'invalid-argument' });
});

test('a script survives being split into Matroska blocks', () => {
  const text = script([line(5, 6, 'later, but first', { layer: 2 }), line(1, 2, '{\\i1}sooner')]);
  const { codecPrivate, blocks } = scriptToMatroska(text);
  assert.deepEqual(blocks[0], { start: 1, end: 2, data: '1,0,Default,,0,0,0,,{\\i1}sooner' });
  assert.equal(scriptFromMatroska(codecPrivate, blocks), text);
});
