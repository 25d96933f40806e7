// The series among 100 and 1,000 hours of other sections, in a catalogue.
import { cpSync, linkSync, mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { basename, join, parse } from 'node:path';
import { serveFolder } from '../../scripts/static-server.mjs';
import { openFiller, SECONDS } from './catalogue/filler.js';
import { watch, watched } from '../support/catalogue.js';
import { buildOnce } from './corpus.js';
import { joinAtEachStart, joiningFigures } from './joining.js';
import { episodesFrom, libraryOf } from './series.js';
import { CLI, decode, figure, mean, median, run } from './tools.js';

const RATE = 8000;

/** Runs the command, and gives its processor time and peak memory. */
async function costOf(...args) {
  const report = `process.on('exit', () => {
    const peak = /VmHWM:\\s*(\\d+)/.exec(process.getBuiltinModule('fs').readFileSync('/proc/self/status', 'utf8'))[1];
    const { user, system } = process.cpuUsage();
    console.log(JSON.stringify({ seconds: (user + system) / 1e6, megabytes: (1024 * peak) / 1e6 }));
  })`;
  const output = await run(process.execPath, [
    '--import',
    `data:text/javascript,${encodeURIComponent(report)}`,
    CLI,
    ...args,
  ]);
  return JSON.parse(output.trim().split('\n').at(-1));
}

/** Builds a catalogue of the filler, and then adds the series to it. */
export async function buildCatalogue(series, hours, scratch) {
  const { paths, realHours } = await openFiller(series, (1000 * 3600) / SECONDS);
  const folder = join(scratch, `catalogue-${series.name}-${hours}`);
  mkdirSync(folder);
  for (const path of paths.slice(0, (hours * 3600) / SECONDS)) {
    try {
      linkSync(path, join(folder, basename(path)));
    } catch {
      cpSync(path, join(folder, basename(path)));
    }
  }
  const build = await costOf('index', folder, '--catalogue');
  const library = await libraryOf(series, scratch);
  cpSync(library, folder, { recursive: true });
  const add = await costOf('index', folder, '--catalogue');
  return { series, folder, library, realHours, build, add };
}

/** Measures with another series in the place of the catalogue's own, and without the real audio, which has its songs. */
export async function withSeries(catalogue, series, scratch, measure) {
  const put = (library) => {
    cpSync(library, catalogue.folder, { recursive: true });
    return costOf('index', catalogue.folder, '--catalogue');
  };
  const library = await libraryOf(series, scratch);
  const real = Array.from({ length: Math.ceil((catalogue.realHours * 3600) / SECONDS) }, (_, i) => `filler-${i}.douki`);
  const move = (from, to) => real.forEach((file) => renameSync(join(from, file), join(to, file)));
  move(catalogue.folder, scratch);
  await put(library);
  return measure({ ...catalogue, series, library }).finally(() => {
    move(scratch, catalogue.folder);
    return put(catalogue.library);
  });
}

const kilobytes = (downloads, names) =>
  downloads
    .filter(({ url }) => !names.some((name) => url.endsWith(`/${name}.douki`)))
    .reduce((sum, { bytes }) => sum + bytes, 0) / 1000;

export async function finding({ series, library, folder }) {
  const results = await joinAtEachStart(series, library, (samples, start) => watch(folder, samples, { start }));
  const sizes = results.map(({ downloads, episode }) => kilobytes(downloads, [episode]));
  return [
    ...joiningFigures(results),
    figure('downloaded until then, its own file aside, median', median(sizes), 'KB'),
    figure('downloaded until then, its own file aside, most', Math.max(...sizes), 'KB', { most: 300 }),
  ];
}

/** The series' episodes are ten minutes long, so 24 minutes are several of them on end. */
export async function wholeEpisodes({ series, folder }) {
  const releases = (condition) =>
    series.truth.filter((each) => each.condition === condition).map(({ file }) => join(series.folder, file));
  const stranger = join(buildOnce('orchestral', 'corpus'), 'episodes/full.m4a');
  const cases = {
    'known, with ad breaks': releases('broadcast'),
    'an unknown episode of the series': [...releases('unknown'), stranger],
    'nothing known': [stranger],
  };
  const figures = [];
  for (const [name, files] of Object.entries(cases)) {
    const parts = [];
    for (const file of files.slice(0, 3)) parts.push(Buffer.from((await decode('-i', file)).buffer));
    const last = await watched(
      watch(folder, new Float32Array(Buffer.concat(parts).buffer).subarray(0, SECONDS * RATE)),
    );
    const own = name.startsWith('known') ? ['e1', 'e2', 'e3'] : [];
    figures.push(figure(`24 minutes, ${name}`, kilobytes(last.downloads, own), 'KB', { most: 1000 }));
    figures.push(figure('  in requests', last.downloads.length, ''));
  }
  return figures;
}

/** `douki sync` over HTTP, of every release. */
export async function throughHttp({ series, folder }, scratch) {
  const server = await serveFolder(folder);
  return episodesFrom(series, `${server.url}catalogue.json`, join(scratch, `${parse(folder).base}-results`)).finally(
    server.close,
  );
}

export async function scaling(small, large) {
  const servers = await Promise.all([small, large].map(({ folder }) => serveFolder(folder)));
  const costs = [[], []];
  for (const { file } of small.series.truth.filter(({ condition }) => ['broadcast', 'unknown'].includes(condition))) {
    for (const [i, { url }] of servers.entries())
      costs[i].push(await costOf('match', join(small.series.folder, file), `${url}catalogue.json`));
  }
  await Promise.all(servers.map(({ close }) => close()));
  const [few, many] = costs.map((runs) => (key) => mean(runs.map((cost) => cost[key])));
  const tables = join(large.folder, 'douki-catalogue');
  const parts = readdirSync(tables, { recursive: true })
    .map((file) => statSync(join(tables, file)))
    .filter((stats) => stats.isFile());
  return [
    figure('real audio in the filler', large.realHours, 'h'),
    figure('time of douki match, 1,000 hours against 100', many('seconds') / few('seconds'), '×', { most: 1.5 }),
    figure('its memory, 1,000 hours against 100', many('megabytes') / few('megabytes'), '×', { most: 1.5 }),
    figure('its memory at 1,000 hours', many('megabytes'), 'MB'),
    figure('building 100 hours: memory', small.build.megabytes, 'MB'),
    figure('building 1,000 hours: memory', large.build.megabytes, 'MB'),
    figure('building 1,000 hours: processor time', large.build.seconds, 's'),
    figure('adding five episodes to them: processor time', large.add.seconds, 's'),
    figure('the catalogue of 1,000 hours', (parts.length * mean(parts.map(({ size }) => size))) / 1e6, 'MB'),
    figure('  in files', parts.length, ''),
  ];
}
