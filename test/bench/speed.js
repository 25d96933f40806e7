// The 24-minute episode, and one of a series. Rivals take turns, and each figure is a ratio of medians from this one run.
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { libraryOf } from './series.js';
import { douki, figure, median, once, run } from './tools.js';

/** Runs each job `rounds` times, in turns, and gives its last result with the median time. */
async function race(rounds, jobs) {
  const results = Object.fromEntries(Object.keys(jobs).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, job] of Object.entries(jobs)) results[name].push(await job());
  }
  const summary = (all) => ({
    ...all.at(-1),
    milliseconds: median(all.map(({ milliseconds }) => milliseconds)),
    cold: median(all.map(({ cold }) => cold)),
  });
  return Object.fromEntries(Object.entries(results).map(([name, all]) => [name, summary(all)]));
}

const timedRun = (job) => async () =>
  JSON.parse(await run(process.execPath, [join(import.meta.dirname, 'timed-run.js'), JSON.stringify(job)]));

const decoded = ({ folder, episode }, name, format) =>
  once(join(folder, name), (path) => run('ffmpeg', ['-v', 'error', '-y', '-i', episode, ...format.split(' '), path]));
const stereo = (corpus) => decoded(corpus, 'full-48000.f32', '-ac 2 -ar 48000 -f f32le');

export async function engineSpeed(corpus) {
  const job = { audio: await stereo(corpus), library: corpus.sections, again: true };
  const { baseline, simd, plain } = await race(7, {
    baseline: timedRun({
      engine: 'baseline',
      again: true,
      audio: await decoded(corpus, 'full-22050.s16', '-ac 1 -ar 22050 -f s16le'),
    }),
    simd: timedRun({ ...job, engine: 'simd' }),
    plain: timedRun({ ...job, engine: 'plain' }),
  });
  const same = simd.matches.length > 0 && isDeepStrictEqual(simd.matches, plain.matches);
  return [
    figure('baseline, fingerprints alone', baseline.cold, 'ms'),
    figure('engine with SIMD', simd.cold, 'ms'),
    figure('engine with SIMD against the baseline', baseline.cold / simd.cold, '×', { least: 10 }),
    figure('engine in plain JavaScript against the baseline', baseline.cold / plain.cold, '×', { least: 2.5 }),
    figure('the same on a second pass, with SIMD', baseline.milliseconds / simd.milliseconds, '×'),
    figure('the same on a second pass, in plain JavaScript', baseline.milliseconds / plain.milliseconds, '×'),
    figure('runs in which the two differ', same ? 0 : 1, '', { most: 0 }),
  ];
}

async function matchAgainstFfmpeg(label, episode, library, most) {
  const wall = (work) => async () => {
    const start = performance.now();
    await work();
    return { milliseconds: performance.now() - start };
  };
  const { ffmpeg, match } = await race(11, {
    ffmpeg: wall(() => run('ffmpeg', ['-nostdin', '-i', episode, '-ac', 1, '-ar', 8000, '-f', 'null', '-'])),
    match: wall(() => douki('match', episode, library, '--json')),
  });
  return [
    figure(`douki match, ${label}`, match.milliseconds, 'ms'),
    figure(`douki match, ${label}, against ffmpeg alone`, match.milliseconds / ffmpeg.milliseconds, '×', { most }),
  ];
}

export async function commandSpeed({ episode, library }, series, scratch) {
  const release = join(series.folder, series.truth.find(({ condition }) => condition === 'broadcast').file);
  return [
    ...(await matchAgainstFfmpeg('eleven songs', episode, library, 1.3)),
    ...(await matchAgainstFfmpeg('five episodes', release, await libraryOf(series, scratch), 2.5)),
  ];
}

export async function growth(corpus, crowd) {
  const job = { engine: 'simd', audio: await stereo(corpus), library: corpus.sections };
  const { few, many, short, long } = await race(3, {
    few: timedRun(job),
    many: timedRun({ ...job, library: [crowd] }),
    short: timedRun({ ...job, askEvery: 4 }),
    long: timedRun({ ...job, askEvery: 4, loops: 10 }),
  });
  return [
    figure('time for ten times the audio', long.milliseconds / short.milliseconds, '×', { most: 11 }),
    figure('memory for 24 minutes', short.megabytes, 'MB'),
    figure('memory for 4 hours', long.megabytes, 'MB'),
    figure('time for 1,000 sections against 11', many.milliseconds / few.milliseconds, '×', { most: 4 }),
    figure('memory with 1,000 sections', many.megabytes, 'MB', { most: 250 }),
  ];
}
