import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { Matcher } from '../../../plugin/core/match/matcher.ts';
import { seededRandom, wav } from '../../support/music.js';
import { SCORES, episodeClips, joinClips, opening } from '../../support/series.js';
import { assertMatches, part, RATE, sectionOf, split } from './audio.js';

function throughAac(samples) {
  const ffmpeg = (args, input) => execFileSync('ffmpeg', `-v error ${args} -`.split(' '), { input, maxBuffer: 1e8 });
  const coded = ffmpeg('-i - -ar 32000 -aac_coder fast -b:a 64k -f adts', wav([samples], RATE));
  return new Float32Array(Uint8Array.from(ffmpeg(`-i - -f f32le -ar ${RATE}`, coded)).buffer);
}

test('hypotheses that are fitted to one alignment do not split a match, however the audio arrives', () => {
  const [e1, e2] = [1, 2].map((number) => joinClips(episodeClips(number, SCORES[number])));
  const library = Object.entries({ e1, e2, opening }).map(([name, { samples }]) => sectionOf(name, samples));
  const heard = throughAac(part(e2.samples, 0, 130));
  /** The encoder's delay. */
  const delay = 1024 / 32000;
  for (let seed = 1; seed <= 20; seed++) {
    const random = seededRandom(seed);
    const matcher = new Matcher(library);
    for (const each of split(
      heard,
      Array.from({ length: 9 }, () => Math.round(RATE * (0.3 + 2 * random()))),
    )) {
      matcher.push(each);
      if (random() < 0.4) matcher.matches();
    }
    const matches = matcher.matches().filter(({ section }) => section === 'e2');
    assertMatches(matches, [[delay, 130, 0]], { section: 'e2' });
  }
});
