// Five whole episodes as one library, against other releases of them: through the command, and as a player hears them.
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { createMatcher, exportScript, readDouki } from '../../dist/core.js';
import { linesOf, resultsIn, score } from './series/score.js';
import { decode, douki, figure, inPairs } from './tools.js';

const RATE = 8000;
/** A player hears this many seconds ahead, and gets audio a segment at a time. */
const [AHEAD, SEGMENT] = [20, 2];

export async function libraryOf({ name, folder }, scratch) {
  const library = join(scratch, `${name}-library`);
  if (existsSync(library)) return library;
  mkdirSync(library);
  const masters = readdirSync(join(folder, 'masters')).filter((file) => file.endsWith('.flac'));
  await inPairs(masters, (file) => {
    const episode = parse(file).name;
    const source = join(folder, 'masters', episode);
    return douki(
      'create',
      `${source}.flac`,
      '-s',
      `${source}.srt`,
      '--name',
      episode,
      '-o',
      join(library, `${episode}.douki`),
    );
  });
  return library;
}

export const sectionsIn = (library) => readdirSync(library).map((file) => readDouki(readFileSync(join(library, file))));

/** An unknown episode's lines are all optional, so its songs are scored apart. */
function songsShown(truth, shownIn) {
  const unknown = truth.find(({ condition }) => condition === 'unknown');
  const lines = unknown.lines.map((line) => ({ ...line, optional: !/^(opening|ending)/.test(line.text) }));
  return score([{ ...unknown, lines }], shownIn).unknown.framePercent;
}

function figuresOf(label, truth, shownIn, least) {
  return Object.entries(score(truth, shownIn)).flatMap(([condition, { lines, framePercent, wrongLines }]) => {
    const isDub = condition.startsWith('dub');
    const placed = condition === 'unknown' ? songsShown(truth, shownIn) : framePercent;
    return [
      figure(`${label}: ${condition}, within a frame`, placed, '%', { least: isDub ? 96 : least }),
      figure(`${label}: ${condition}, wrong lines`, wrongLines, '', { most: isDub ? Math.floor(lines / 100) : 0 }),
    ];
  });
}

export const episodes = async (series, scratch) =>
  episodesFrom(series, await libraryOf(series, scratch), join(scratch, `${series.name}-results`));

/** Syncs every release from `library` into the folder `results`, and scores them. */
export async function episodesFrom({ name, folder, truth }, library, results) {
  await inPairs(truth, ({ file }) =>
    douki('sync', join(folder, file), library, '-o', join(results, `${parse(file).name}.ass`)),
  );
  return figuresOf(name, truth, resultsIn(results), 99.7);
}

/** Each line as it stood when the playhead reached it. One that appears late counts from then. */
async function linesAsPlayed(file, sections) {
  const [matcher, samples] = [await createMatcher(sections), await decode('-i', file)];
  const shown = [];
  for (let heard = 0; heard < samples.length / RATE + AHEAD; heard += SEGMENT) {
    matcher.push({
      channels: [samples.subarray(heard * RATE, (heard + SEGMENT) * RATE)],
      sampleRate: RATE,
      time: heard,
    });
    // The segment that has just come ends AHEAD seconds after the playhead, and the next comes a segment later.
    const now = heard + SEGMENT - AHEAD;
    const due = linesOf(exportScript(matcher.matches(), sections)).filter(
      ({ start, end }) => start < now + SEGMENT && end > now,
    );
    const isNew = (line) =>
      !shown.some(({ text, start, end }) => text === line.text && start < line.end && end > line.start);
    shown.push(...due.filter(isNew).map((line) => ({ ...line, start: Math.max(line.start, now) })));
  }
  return shown;
}

export async function episodesAsPlayed(series, scratch) {
  const sections = sectionsIn(await libraryOf(series, scratch));
  const truth = series.truth.filter(({ condition }) => ['shifted', 'broadcast', 'unknown'].includes(condition));
  const shown = new Map();
  for (const { file } of truth) shown.set(file, await linesAsPlayed(join(series.folder, file), sections));
  return figuresOf(`${series.name}, as played`, truth, ({ file }) => shown.get(file), 98);
}
