import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { Matcher } from '../../../plugin/core/match/matcher.ts';
import { music, seededRandom } from '../../support/music.js';
import {
  assertMatches,
  chunk,
  hear,
  join,
  library,
  part,
  RATE,
  scene,
  sectionOf,
  shuffle,
  song,
  split,
} from './audio.js';

const episode = join(scene(1, 5), part(song, 0, 12), scene(2, 4), part(song, 20, 32), scene(3, 3));
const truth = [
  [5, 17, 0],
  [21, 33, 20],
];
const lengths = fc.array(fc.integer({ min: 50, max: 60000 }), { minLength: 1, maxLength: 5 });

describe('a matcher that is fed a stream', () => {
  it('gives exactly the same matches whatever the chunk sizes and order', () => {
    const whole = hear(chunk(episode));
    assertMatches(whole, truth);
    const property = fc.property(lengths, fc.nat(), (sizes, seed) => {
      assert.deepEqual(hear(shuffle(split(episode, sizes), seed)), whole);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('ends on the same matches when it is asked all along', () => {
    const whole = hear(chunk(episode)).map(({ start, end, sectionStart }) => [start, end, sectionStart]);
    const property = fc.property(fc.integer({ min: 2000, max: 40000 }), fc.nat(), (size, seed) => {
      const matcher = new Matcher(library);
      for (const each of shuffle(split(episode, [size]), seed)) {
        matcher.push(each);
        matcher.matches();
      }
      assertMatches(matcher.matches(), whole);
    });
    fc.assert(property, { seed: 2, numRuns: 10 });
  });

  it('takes one sample at a time', () => assertMatches(hear(split(part(song, 0, 4), [1])), [[0, 4, 0]]));

  it('takes chunks that overlap or come twice', () => {
    const chunks = [...split(episode, [7000]), ...split(episode, [11000])];
    assert.deepEqual(hear(shuffle(chunks, 1)), hear(chunk(episode)));
  });

  it('bears timestamps rounded to milliseconds', () => {
    const random = seededRandom(1);
    const chunks = split(episode, [171]).map((each, i) => ({ ...each, time: each.time + (i && random() - 0.5) / 500 }));
    assertMatches(hear(chunks), truth);
  });

  it('bridges gaps, and says what it heard', () => {
    const matcher = new Matcher(library);
    for (const each of split(song, [2 * RATE]).filter((_, i) => i % 4 !== 2)) matcher.push(each);
    assertMatches(matcher.matches(), [[0, 40, 0]]);
    assert.deepEqual(matcher.heard.slice(0, 2), [
      { start: 0, end: 4 },
      { start: 6, end: 12 },
    ]);
  });

  it('covers the first picture of a segment whose audio starts just after it, but no time before zero', () => {
    assert.ok(hear(chunk(part(song, 10, 20), 12.02))[0].start <= 12);
    assert.equal(hear(chunk(part(song, 10, 20), 0.02))[0].start, 0);
  });

  it('follows a change of sample rate', () => {
    const chunks = [chunk(music(1, 10, 44100), 0, 44100), chunk(music(1, 20, 48000).subarray(480000), 10, 48000)];
    assertMatches(hear(chunks), [[0, 20, 0]]);
  });

  it('searches what it heard for a section added later, and drops one that is removed', () => {
    const matcher = new Matcher();
    matcher.push(chunk(episode));
    assert.deepEqual(matcher.matches(), []);
    matcher.add(library[0]);
    assertMatches(matcher.matches(), truth);
    matcher.add(sectionOf('scene', scene(2, 4)));
    assert.deepEqual(
      matcher.matches().map(({ section }) => section),
      ['song', 'scene', 'song'],
    );
    matcher.remove('scene');
    matcher.remove('song');
    assert.deepEqual(matcher.matches(), []);
  });

  it('can work in slices, with audio and sections arriving between them', () => {
    const matcher = new Matcher([library[1]]);
    split(episode, [RATE]).forEach((each, i) => {
      matcher.push(each);
      if (i === 20) matcher.add(library[0]);
      matcher.work();
    });
    let slices = 0;
    while (matcher.work()) slices++;
    assert.ok(slices > 1);
    assertMatches(matcher.matches(), truth);
  });

  it('hears other audio in place of what it was told to forget', () => {
    const matcher = new Matcher(library);
    matcher.push(chunk(song));
    assertMatches(matcher.matches(), [[0, 40, 0]]);
    matcher.forget({ start: 25, end: Infinity });
    assertMatches(matcher.matches(), [[0, 25, 0]]);
    matcher.push(chunk(part(song, 5, 20), 25));
    assertMatches(matcher.matches(), [
      [0, 25, 0],
      [25, 40, 5],
    ]);
    matcher.reset();
    assert.deepEqual([matcher.matches(), matcher.heard], [[], []]);
  });

  it('when it hears only the present, locks within 2 s, carries the match ahead, and lets go within 1.5 s', () => {
    const matcher = new Matcher(library);
    const shown = split(episode, [RATE / 4]).flatMap((each) => {
      matcher.push(each);
      const now = each.time + 0.25;
      return matcher.matches({ carry: 1 }).some(({ start, end }) => start <= now && now + 0.5 < end) ? [now] : [];
    });
    for (let now = 0.25; now <= 36; now += 0.25) {
      if (truth.some(([start, end]) => now >= start + 2 && now <= end))
        assert.ok(shown.includes(now), `none at ${now}`);
      if (!truth.some(([start, end]) => now > start && now < end + 1.5))
        assert.ok(!shown.includes(now), `one at ${now}`);
    }
  });

  it('keeps a film whole, and songs from long ago, past the audio that it can hold', () => {
    const film = join(part(song, 0, 20), ...Array.from({ length: 24 }, (_, i) => scene(i, 60)));
    const sections = [...library, sectionOf('film', film)];
    const recut = join(part(film, 0, 500), part(film, 530, 1460));
    const matcher = new Matcher(sections);
    for (const each of split(recut, [30 * RATE])) matcher.push(each);
    const check = () => {
      const of = (name) => matcher.matches().filter(({ section }) => section === name);
      assertMatches(
        of('film'),
        [
          [0, 500, 0],
          [500, 1430, 530],
        ],
        { section: 'film' },
      );
      assertMatches(of('song'), [[0, 20, 0]]);
    };
    check();
    matcher.push(chunk(part(recut, 10, 50), 10));
    check();
  });
});
