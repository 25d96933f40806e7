// A viewer who joins an episode in the middle, as after a seek, and hears a second at a time.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createMatcher, exportScript, readDouki } from '../../dist/core.js';
import { libraryOf, sectionsIn } from './series.js';
import { linesOf, score } from './series/score.js';
import { decode, figure, mean, median } from './tools.js';

const RATE = 8000;
const STARTS = 10;
const CONDITIONS = ['shifted', 'pal', 'broadcast'];

/**
 * Evenly spread seconds at which the release plays 20 s of the episode's own scenes. In a song, a recap or an ad break
 * nothing says which episode it is.
 */
async function startsOf({ songs }, samples, section) {
  const matcher = await createMatcher([section]);
  matcher.push({ channels: [samples], sampleRate: RATE, time: 0 });
  matcher.flush();
  const matches = matcher.matches();
  const isOwn = (time) =>
    time > songs[0].end &&
    time < songs[1].start &&
    matches.some(({ start, end }) => start - 1 < time && time < end + 1);
  const seconds = Array.from({ length: samples.length / RATE }, (_, time) => time);
  const own = seconds.filter((time) => seconds.slice(time, time + 21).every(isOwn));
  return Array.from({ length: STARTS }, (_, i) => own[Math.floor(((i + 0.5) * own.length) / STARTS)]);
}

/** A minute of listening. Every line that any moment's matches would show is judged. */
async function firstMinute(release, watching) {
  const { condition, episode } = release;
  const result = { condition, episode, seconds: Infinity, wrong: 0 };
  let judged;
  for await (const { heard, matches, sections, downloads = [] } of watching) {
    if (result.seconds === Infinity) result.downloads = [...downloads];
    if (matches.some(({ section }) => section === episode)) result.seconds = Math.min(result.seconds, heard);
    if (JSON.stringify(matches) !== judged && matches.length > 0) {
      const { wrongLines } = score([release], () => linesOf(exportScript(matches, sections)))[condition];
      result.wrong = Math.max(result.wrong, wrongLines);
    }
    judged = JSON.stringify(matches);
    if (heard === 60) break;
  }
  return result;
}

/** `watchFrom(samples, start)` yields the matches after each second. */
export async function joinAtEachStart(series, library, watchFrom) {
  const results = [];
  for (const release of series.truth.filter(({ condition }) => CONDITIONS.includes(condition))) {
    const samples = await decode('-i', join(series.folder, release.file));
    const section = readDouki(readFileSync(join(library, `${release.episode}.douki`)));
    for (const start of await startsOf(release, samples, section))
      results.push(await firstMinute(release, watchFrom(samples, start)));
  }
  return results;
}

export function joiningFigures(results) {
  const soon = (some) => 100 * mean(some.map(({ seconds }) => seconds <= 20));
  const times = results.map(({ seconds }) => seconds);
  return [
    ...CONDITIONS.map((name) =>
      figure(`${name}: found within 20 s`, soon(results.filter(({ condition }) => condition === name)), '%'),
    ),
    figure(`all ${results.length} starts: found within 20 s`, soon(results), '%', { least: 95 }),
    figure('audio until found, median', median(times), 's'),
    figure('audio until found, longest', Math.max(...times), 's', { most: 60 }),
    figure(
      'wrong lines',
      results.reduce((sum, { wrong }) => sum + wrong, 0),
      '',
      { most: 0 },
    ),
  ];
}

/** With all five episodes loaded, as from an index. */
export async function episodesJoined(series, scratch) {
  const library = await libraryOf(series, scratch);
  const sections = sectionsIn(library);
  async function* watchFrom(samples, start) {
    const matcher = await createMatcher(sections);
    for (let time = start; time * RATE < samples.length; time++) {
      matcher.push({ channels: [samples.subarray(time * RATE, (time + 1) * RATE)], sampleRate: RATE, time });
      yield { heard: time + 1 - start, matches: matcher.matches(), sections };
    }
  }
  return joiningFigures(await joinAtEachStart(series, library, watchFrom));
}
