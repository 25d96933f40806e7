// Usage: npm run bench [-- PART...]   Measures the named parts, or all. Exits with 1 if a target is missed.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { accuracy } from './accuracy.js';
import { buildCatalogue, finding, scaling, throughHttp, wholeEpisodes, withSeries } from './catalogue.js';
import { openCorpus, openSeries } from './corpus.js';
import { falseMatches, writeCrowd } from './crowd.js';
import { discovery, discoveryGrowth } from './discover.js';
import { episodesJoined } from './joining.js';
import { longFile } from './long-file.js';
import { playerFigures, playerOnCorpus, playerOnScreen } from './player.js';
import { episodes, episodesAsPlayed } from './series.js';
import { bySpeech, byTrack, hearSeries, speechAsPlayed, speechCost } from './speech.js';
import { hearPairs, realPairs, talksAsPlayed, wrongPairs } from './speech-real.js';
import { commandSpeed, engineSpeed, growth } from './speed.js';
import { studio } from './studio.js';

const scratch = mkdtempSync(join(tmpdir(), 'douki-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const lazily = (make, made) => () => (made ??= make());
const main = lazily(() => openCorpus('orchestral', scratch));
const second = lazily(() => openCorpus('loops', scratch));
const both = async () => [await main(), await second()];
const crowd = lazily(async () => writeCrowd(await both(), scratch));
const heard = lazily(() => hearSeries(openSeries('series-dev'), scratch));
const heardHeldOut = lazily(() => hearSeries(openSeries('series-held-out'), scratch));
const real = lazily(() => hearPairs(scratch));
const speech = (series) => [...bySpeech(series), ...byTrack(series)];
const catalogue = lazily(() => buildCatalogue(openSeries('series-dev'), 1000, scratch));

const PARTS = {
  accuracy: async () => accuracy(await main()),
  // The targets are the first corpus's. The matcher was tuned on both.
  'second-corpus': async () => (await accuracy(await second())).map(({ name, value, unit }) => ({ name, value, unit })),
  episodes: () => episodes(openSeries('series-dev'), scratch),
  'episodes-played': () => episodesAsPlayed(openSeries('series-dev'), scratch),
  'episodes-joined': () => episodesJoined(openSeries('series-dev'), scratch),
  speech: async () => speech(await heard()),
  'speech-played': async () => speechAsPlayed(await heard()),
  'speech-cost': async () => speechCost(await heard(), scratch),
  'speech-real': async () => (await real()).flatMap((set) => [...realPairs(set), ...talksAsPlayed(set)]),
  'speech-wrong': async () => (await real()).flatMap(wrongPairs),
  'episodes-second': () => episodes(openSeries('series-held-out'), scratch),
  'episodes-joined-second': () => episodesJoined(openSeries('series-held-out'), scratch),
  discover: async () => [...(await discovery(openSeries('series-dev'))), ...discoveryGrowth()],
  // For reporting only: the matcher may not be tuned on this series.
  'discover-held-out': () => discovery(openSeries('series-held-out-2')),
  'episodes-held-out': () => episodes(openSeries('series-held-out-2'), scratch),
  'episodes-played-held-out': () => episodesAsPlayed(openSeries('series-held-out-2'), scratch),
  'episodes-joined-held-out': () => episodesJoined(openSeries('series-held-out-2'), scratch),
  'speech-held-out': async () => speech(await heardHeldOut()),
  'speech-played-held-out': async () => speechAsPlayed(await heardHeldOut()),
  catalogue: async () => [...(await finding(await catalogue())), ...(await wholeEpisodes(await catalogue()))],
  'catalogue-episodes': async () => throughHttp(await catalogue(), scratch),
  'catalogue-growth': async () =>
    scaling(await buildCatalogue(openSeries('series-dev'), 100, scratch), await catalogue()),
  'catalogue-second': async () => withSeries(await catalogue(), openSeries('series-held-out-2'), scratch, finding),
  'catalogue-third': async () => withSeries(await catalogue(), openSeries('series-held-out'), scratch, finding),
  'false-matches': async () => falseMatches(await both(), await crowd()),
  engine: async () => engineSpeed(await main()),
  command: async () => commandSpeed(await main(), openSeries('series-dev'), scratch),
  growth: async () => growth(await main(), await crowd()),
  'long-file': async () => longFile(await main(), scratch),
  player: playerFigures,
  'player-corpus': async () => playerOnCorpus(await main()),
  'player-screen': playerOnScreen,
  studio,
};

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = asked.find((part) => !Object.hasOwn(PARTS, part));
if (unknown) {
  console.error(`There is no part "${unknown}". There are: ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}

const report = [`\n${cpus().length} × ${cpus()[0].model.trim()}, Node ${process.versions.node}`];
for (const part of asked) {
  console.error(`Measuring ${part}…`);
  report.push(`\n${part}`);
  for (const { name, value, unit, least, most } of await PARTS[part]()) {
    const target = most !== undefined ? `at most ${most}` : least !== undefined ? `at least ${least}` : '';
    const met = value >= (least ?? -Infinity) && value <= (most ?? Infinity);
    if (!met) process.exitCode = 1;
    const measured = `${Number(value.toFixed(value < 100 ? 2 : 0))}`.padStart(8);
    report.push(
      `  ${name.padEnd(62)}${measured} ${unit.padEnd(3)} ${target.padEnd(14)}${met ? '' : 'MISSED'}`.trimEnd(),
    );
  }
}
console.log(report.join('\n'));
