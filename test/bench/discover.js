// `douki discover` on the broadcast releases of a series, and how the comparison grows with the season.
import { join } from 'node:path';
import { discoverSongs, EpisodePrinter } from '../../plugin/core/discover/discover.ts';
import { music } from '../support/music.js';
import { clipOf, joinClips, opening, RATE, scene } from '../support/series.js';
import { douki, figure, median } from './tools.js';

const SEASONS = { short: 12, long: 48 };
const ROUNDS = 5;

export async function discovery({ name, folder, truth }) {
  const releases = truth.filter(({ condition }) => condition === 'broadcast');
  const found = JSON.parse(await douki('discover', ...releases.map(({ file }) => join(folder, file)), '--json'));
  const reported = found.flatMap((song) => song.occurrences.map((each) => ({ ...each, name: song.name })));
  const errors = releases.flatMap(({ file, songs }) =>
    songs.map((song) => {
      const place = reported.find((each) => each.name === song.name && each.file === join(folder, file));
      return place ? Math.max(Math.abs(place.start - song.start), Math.abs(place.end - song.end)) : Infinity;
    }),
  );
  const placed = errors.filter(Number.isFinite);
  return [
    figure(`${name}: songs missed in an episode`, errors.length - placed.length, '', { most: 0 }),
    figure(`${name}: anything else reported`, reported.length - placed.length, '', { most: 0 }),
    figure(`${name}: worst edge`, Math.max(...errors), 's', { most: 1 }),
  ];
}

/** Five minutes, with an opening, an ending, and a score of eight cues that every episode reuses. */
function syntheticEpisode(number, ending) {
  const [first, ...rest] = [0, 1, 2, 3, 4].map((i) => scene(10 * number + i, (3 * number + i) % 8));
  const printer = new EpisodePrinter();
  const { samples } = joinClips([first, opening, ...rest, ending]);
  printer.push({ channels: [samples], sampleRate: RATE, time: (0.0037 * number) % 1 });
  return printer.finish();
}

/** Listening is one pass over each file, so only the comparison could grow faster than the season. */
export function discoveryGrowth() {
  const ending = clipOf(music(498, 40, RATE));
  const episodes = Array.from({ length: SEASONS.long }, (_, i) => syntheticEpisode(i, ending));
  const millisecondsEach = (count) => {
    const before = process.cpuUsage();
    discoverSongs(episodes.slice(0, count));
    return process.cpuUsage(before).user / 1000 / count;
  };
  const rounds = Array.from({ length: ROUNDS }, () => [SEASONS.short, SEASONS.long].map(millisecondsEach));
  const songs = discoverSongs(episodes);
  const everywhere = songs.filter(({ occurrences }) => occurrences.length === SEASONS.long);
  // The first episodes have fewer before them to look back on, so the ratio is a little over 1. Every pair would be 4.
  const ratio = median(rounds.map(([short, long]) => long / short));
  return [
    figure(`${SEASONS.long} episodes: songs found in all`, everywhere.length, '', { least: 2 }),
    figure(`${SEASONS.long} episodes: songs reported`, songs.length, '', { most: 2 }),
    figure(`${SEASONS.long} episodes: comparing, for each`, median(rounds.map(([, long]) => long)), 'ms'),
    figure(`time for each episode, ${SEASONS.long} against ${SEASONS.short}`, ratio, '×', { most: 1.4 }),
  ];
}
