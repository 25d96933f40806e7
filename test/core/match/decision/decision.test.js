import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Matcher } from '../../../../plugin/core/match/matcher.ts';
import { music } from '../../../support/music.js';
import { addVoice, clipOf, SCORES, episodeClips, joinClips, opening, scene } from '../../../support/series.js';
import { assertMatches, chunk, hear, join, mix, part, RATE, sectionOf, silence, split } from '../audio.js';

const clips = Object.fromEntries([1, 2, 3].map((number) => [number, episodeClips(number, SCORES[number])]));
const [e1, e2, e3] = [1, 2, 3].map((number) => joinClips(clips[number]));
const library = [sectionOf('e1', e1.samples), sectionOf('e2', e2.samples)];
const dub = episodeClips(2, SCORES[2], { language: 1 });
const advert = clipOf(music(900, 25, RATE));
const song = sectionOf('song', opening.samples);

const audioOf = (...some) => chunk(joinClips(some).samples);
const namesOf = (matches) => [...new Set(matches.map(({ section }) => section))].sort();

/** The texts of the lines that the matches show. */
function linesShown(matches) {
  return matches.flatMap(({ section, start, end, sectionStart }) =>
    ({ e1, e2 })[section].lines
      .filter((line) => line.end > sectionStart && line.start < sectionStart + end - start)
      .map(({ text }) => text),
  );
}
const textsOf = (...some) => some.flatMap(({ lines }) => lines.map(({ text }) => text));

describe('an episode that is in the library', () => {
  it('matches alone, though another has its opening and its score', () => {
    assertMatches(hear(audioOf(advert, e2), library), [[25, 425, 0]], { section: 'e2' });
  });

  it('matches beside the section of its song', () => {
    const matches = hear(audioOf(e2), [...library, song]);
    assertMatches(matches.slice(0, 1), [[0, 400, 0]], { section: 'e2' });
    assertMatches(matches.slice(1), [[45, 85, 0]]);
  });

  it('is the only one that ever matches as the audio arrives, and is never more than a second behind', () => {
    const matcher = new Matcher(library);
    for (const each of split(part(e2.samples, 0, 150), [6 * RATE])) {
      matcher.push(each);
      assertMatches(matcher.matches(), [[0, each.time + 6, 0]], { section: 'e2', edge: 1 });
    }
  });

  it('is followed by the next one in the same file, past the audio that is held', () => {
    const matches = hear(split(joinClips([e1, e3, e2, e3]).samples, [60 * RATE]), library);
    assert.deepEqual(linesShown(matches), textsOf(e1, opening, e2, opening));
  });

  it('does not go on into other dialogue over some of its later music', () => {
    const matches = hear(audioOf(...clips[2].slice(0, 4), scene(98, SCORES[2][4])), library);
    assert.deepEqual(linesShown(matches), textsOf(...clips[2].slice(0, 4)));
  });

  it('is not carried over a scene that was replaced by another of the same length', () => {
    const replaced = clips[2].with(4, scene(99, null));
    assert.deepEqual(linesShown(hear(audioOf(...replaced), library)), textsOf(...clips[2].toSpliced(4, 1)));
  });
});

describe('an episode that is not in the library', () => {
  it('shows its opening once, and nothing for the music that it reuses', () => {
    assert.deepEqual(linesShown(hear(audioOf(e3), library)), textsOf(opening));
  });

  it('shows no more with only one other episode to go by', () => {
    assert.deepEqual(linesShown(hear(audioOf(e3), library.slice(0, 1))), textsOf(opening));
  });

  it('shows no wrong line to a player that hears 20 s ahead', () => {
    const matcher = new Matcher(library);
    const shown = new Set();
    for (const each of split(part(e3.samples, 0, 200), [2 * RATE])) {
      matcher.push(each);
      const now = each.time - 20;
      for (const match of matcher.matches().filter(({ start, end }) => start <= now && now < end)) {
        const sectionStart = match.sectionStart + now - match.start;
        for (const text of linesShown([{ ...match, start: now, end: now + 0.1, sectionStart }])) shown.add(text);
      }
    }
    assert.deepEqual([...shown], textsOf(opening));
  });

  it("leaves its opening to the song's own section", () => {
    assertMatches(hear(audioOf(...clips[3].slice(0, 4)), [...library, song]), [[45, 85, 0]]);
  });

  it('shows a recap, which has its own sound', () => {
    const recap = [e1.lines[3], e1.lines[40]];
    const parts = recap.map(({ start, end }) => clipOf(part(e1.samples, start - 0.3, end + 0.3)));
    const matches = hear(audioOf(advert, ...parts, clips[3][0]), library);
    assert.deepEqual(linesShown(matches), textsOf(clipOf([], recap)));
  });

  it('withholds a recap where other episodes, which might have its sound too, are not loaded', () => {
    const { start, end, text } = e1.lines[3];
    const matcher = new Matcher(library);
    matcher.push(audioOf(advert, clipOf(part(e1.samples, start - 1, end + 1)), advert));
    assert.deepEqual(linesShown(matcher.matches()), [text]);
    matcher.setPartial(true);
    assert.deepEqual(matcher.matches(), []);
  });

  it('leaves out the tail of a line that came before an excerpt, where hearing begins with it', () => {
    const [before, line] = [e1.lines[3], e1.lines[4]];
    const excerpt = clipOf(part(e1.samples, before.end - 0.2, line.end + 0.3));
    assert.deepEqual(linesShown(hear(audioOf(excerpt, advert), library)), [line.text]);
  });

  it('matches nothing for music with no line over it yet, unless the input ends there', () => {
    const matcher = new Matcher(library);
    matcher.push(chunk(part(e3.samples, 0, 2)));
    assert.deepEqual(matcher.matches(), []);
    matcher.reset();
    matcher.push(chunk(part(e1.samples, 20, 24)));
    assert.deepEqual(matcher.matches(), []);
    assertMatches(matcher.matches({ ended: true }), [[0, 4, 20]], { section: 'e1' });
  });

  it('shows three clear seconds on their own', () => {
    const { start, text } = e1.lines[3];
    const matches = hear(audioOf(advert, clipOf(part(e1.samples, start - 0.2, start + 2.8)), advert), library);
    assert.deepEqual(linesShown(matches), [text]);
  });

  it('is not taken for another whose opening and ending come at the same times', () => {
    const ending = clipOf(music(498, 40, RATE));
    const sections = [sectionOf('e1', joinClips([...clips[1], ending]).samples)];
    const matches = hear(audioOf(...clips[3], ending), sections);
    assert.deepEqual(linesShown(matches), textsOf(opening));
  });

  it('does not match a short episode by shared music either', () => {
    const short = sectionOf('short', joinClips([scene(70, 7), scene(71, 8), scene(72, 9)]).samples);
    assert.deepEqual(hear(audioOf(scene(73, 10), scene(74, 8), scene(75, 11)), [short]), []);
  });
});

describe('loud music that hides the lines over it', () => {
  const backing = music(904, 45, RATE);
  const loudScene = (seed, gain) => scene(seed, null).samples.map((sample, i) => backing[i] + gain * sample);
  const sectionWith = (name, number, samples) =>
    sectionOf(name, joinClips(clips[number].with(4, clipOf(samples))).samples);

  for (const gain of [0.2, 0.4]) {
    it(`matches the episode that is playing, and never one that has a part of it (voices at ${gain})`, () => {
      const own = loudScene(60, gain);
      const other = join(part(loudScene(61, gain / 4), 0, 25), scene(62, null, { seconds: 20 }).samples);
      const matcher = new Matcher([sectionWith('e1', 1, other), sectionWith('e2', 2, own)]);
      for (const each of split(part(own, 5, 45), [RATE])) {
        matcher.push(each);
        if (each.time >= 10) assert.deepEqual(namesOf(matcher.matches()), ['e2'], `at ${each.time} s`);
      }
    });
  }
});

describe('a dub', () => {
  it('is followed through the scenes that have only speech', () => {
    assertMatches(hear(audioOf(advert, ...dub), library), [[25, 425, 0]], { section: 'e2' });
  });

  it('is followed up to an ad break in such a scene, and from its end', () => {
    const matches = hear(audioOf(...dub.slice(0, 5), advert, ...dub.slice(5)), library);
    assert.deepEqual(linesShown(matches), textsOf(e2));
    assert.ok(matches[0].end <= 220.5 && matches[1].start >= 244.5, JSON.stringify(matches));
  });

  it('shows nothing of a scene of speech alone in which there is a cut, since either side could be playing', () => {
    const trimmed = dub.with(4, clipOf(part(dub[4].samples, 0, 30)));
    assert.deepEqual(linesShown(hear(audioOf(...trimmed), library)), textsOf(...clips[2].toSpliced(4, 1)));
  });

  it('is not carried over an opening that was replaced by another song', () => {
    const replaced = dub.with(1, clipOf(music(901, 40, RATE)));
    assert.deepEqual(linesShown(hear(audioOf(...replaced), library)), textsOf(...clips[2].toSpliced(1, 1)));
  });
});

describe('two recordings over one backing track', () => {
  const backing = music(902, 40, RATE);
  const sung = (seed) =>
    [0, 1, 2, 3].reduce((all, i) => addVoice(all, seed + i, 2 + 10 * i, 9 + 10 * i), backing.slice());
  const [a, b] = [sung(10), sung(20)];
  const sections = [sectionOf('a', a), sectionOf('b', b)];

  it('each win where they play', () => {
    const matches = hear(chunk(join(b, advert.samples, a)), sections);
    assertMatches(matches.slice(0, 1), [[0, 40, 0]], { section: 'b' });
    assertMatches(matches.slice(1), [[65, 105, 0]], { section: 'a' });
  });

  it('give one match for the backing alone, as does one with no rival', () => {
    assert.equal(namesOf(hear(chunk(backing), sections)).length, 1);
    assertMatches(hear(chunk(backing), sections.slice(1)), [[0, 40, 0]], { section: 'b' });
  });

  it('are told apart by voices that are quieter than the backing', () => {
    const [softA, softB] = [a, b].map((sung) => backing.map((sample, i) => sample + 0.15 * (sung[i] - sample)));
    assert.deepEqual(namesOf(hear(chunk(softB), [sectionOf('a', softA), sectionOf('b', softB)])), ['b']);
  });

  it('are not two sections of the same recording, which both match', () => {
    assert.deepEqual(namesOf(hear(chunk(a), [...sections, sectionOf('copy', part(a, 1.003, 39))])), ['a', 'copy']);
  });

  it('still match in part, under dialogue', () => {
    const spoken = mix(part(a, 12, 27), scene(80, null, { seconds: 15 }).samples);
    assertMatches(hear(chunk(join(advert.samples, spoken, advert.samples)), sections), [[25, 40, 12]], {
      section: 'a',
      edge: 1,
    });
  });
});

describe('silence', () => {
  const tune = music(903, 20, RATE);
  const whole = join(silence(12), part(tune, 0, 10), silence(70), part(tune, 10, 20), silence(15));
  const sections = [sectionOf('song', whole)];

  it('at the start, in the middle and at the end is part of the match', () => {
    assertMatches(hear(chunk(join(advert.samples, whole, advert.samples)), sections), [[25, 142, 0]]);
  });

  it('that the release has replaced with other sound is not', () => {
    assertMatches(hear(chunk(join(advert.samples, part(whole, 12, 102), advert.samples)), sections), [[25, 115, 12]]);
  });

  it('after a song that is cut short is not', () => {
    assertMatches(hear(chunk(join(part(opening.samples, 0, 25), silence(30))), [song]), [[0, 25, 0]]);
  });
});
