// A master's bare SRT against other releases of its episode: by speech, by another track, and in a player.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { hear, readSrt } from './speech/pairs.js';
import { placed, retold } from './speech/tracks.js';
import { score } from './series/score.js';
import { figure, median, run } from './tools.js';

const CUT = /broadcast/;
/** Seconds: a line this near its place is in time, and one this far from it is wrong. */
const [CLOSE, WRONG] = [0.25, 0.5];

/** The engine as it ships, bundled and minified. */
const bundleOf = async (file, outfile) =>
  build({
    entryPoints: [join(import.meta.dirname, 'speech', file)],
    bundle: true,
    minify: true,
    format: 'esm',
    external: ['node:*'],
    outfile,
  });

export async function engineIn(scratch) {
  await bundleOf('engine.js', join(scratch, 'speech-engine.mjs'));
  return import(join(scratch, 'speech-engine.mjs'));
}

const cuesOf = (folder, episode) => readSrt(join(folder, 'masters', `${episode}.srt`));

/** Each release that has a master, with that master's `cues`, the `other` cues of the episode before, and its speech. */
export async function hearSeries({ name, folder, truth }, scratch) {
  const engine = await engineIn(scratch);
  const known = truth.filter(({ condition }) => condition !== 'unknown');
  const episodes = [...new Set(known.map(({ episode }) => episode))];
  const releases = [];
  for (const release of known) {
    const before = episodes.at(episodes.indexOf(release.episode) - 1);
    releases.push({
      ...release,
      activity: await hear(engine.SpeechDetector, join(folder, release.file)),
      cues: cuesOf(folder, release.episode),
      other: cuesOf(folder, before),
    });
  }
  return { name, folder, engine, releases };
}

const only = (releases, condition) => releases.filter((release) => release.condition === condition);
const refusals = (alignments) => alignments.filter(({ matches }) => !matches.length).length;

function rows(label, releases, shownIn, targetsOf = () => ({})) {
  return Object.entries(score(releases, shownIn)).flatMap(([condition, { lines, closePercent, wrongLines }]) => {
    const { least, most } = targetsOf(condition);
    return [
      figure(`${label}: ${condition}, within 250 ms`, closePercent, '%', { least }),
      figure(`${label}: ${condition}, wrong`, (100 * wrongLines) / lines, '%', { most }),
    ];
  });
}

export function bySpeech({ name, engine: { alignToSpeech }, releases }) {
  const shownIn = ({ cues, activity }) => placed(cues, alignToSpeech(cues, activity).matches);
  const loosely = ({ cues, activity }) =>
    placed(cues, alignToSpeech(retold(cues, 1, { share: 0.35, jitter: 0.3, hold: 1 }), activity).matches);
  const others = only(releases, 'shifted').map(({ other, activity }) => alignToSpeech(other, activity));
  return [
    ...rows(name, releases, shownIn, (condition) =>
      CUT.test(condition) ? { least: 90, most: 5 } : { least: 99, most: 0 },
    ),
    figure(`${name}: another episode's file, refused`, refusals(others), '', { least: others.length }),
    ...rows(`${name}, loosely timed`, [...only(releases, 'shifted'), ...only(releases, 'broadcast')], loosely),
  ];
}

export function byTrack({ name, engine: { alignToCues }, releases }) {
  const broadcasts = only(releases, 'broadcast');
  const trackOf = (release) =>
    retold(release.lines, broadcasts.indexOf(release), { share: 0.2, jitter: 0.15, hold: 0.3 });
  const shownIn = (release) => placed(release.cues, alignToCues(release.cues, trackOf(release)).matches);
  const others = broadcasts.map((release) => alignToCues(release.other, trackOf(release)));
  return [
    ...rows(`${name}, by a track`, broadcasts, shownIn, () => ({ least: 97 })),
    figure(`${name}, by a track: another episode's file, refused`, refusals(others), '', { least: others.length }),
  ];
}

export function speechAsPlayed({ name, engine: { play }, releases }) {
  const isMoved = ({ verdict }) => verdict === 'fits' || verdict === 'in-time';
  const isSpoken = ({ text }) => text.startsWith('line');
  const before = process.cpuUsage();
  const played = releases.map((release) => {
    const errorOf = (cue) =>
      Math.min(
        ...release.lines.filter(({ text }) => text === cue.text).map(({ start }) => Math.abs(start - cue.start)),
      );
    const shown = play(release.cues, release.activity).filter(isMoved);
    const from = shown.find((cue) => isSpoken(cue) && errorOf(cue) <= CLOSE)?.start ?? Infinity;
    const spokenLines = release.lines.filter((line) => isSpoken(line) && line.start <= from + CLOSE).length;
    return {
      ...release,
      shown,
      spokenLines,
      jumps: shown.filter((cue) => cue.start > from && errorOf(cue) > WRONG).length,
    };
  });
  const busy = cpuSince(before) / releases.reduce((sum, { activity }) => sum + activity.heard.at(-1).end, 0);
  const jumps = played.filter(({ condition }) => !CUT.test(condition)).reduce((sum, { jumps }) => sum + jumps, 0);
  const misled = only(releases, 'shifted').filter(({ other, activity }) => play(other, activity).some(isMoved));
  return [
    figure(
      `${name}, played: in time by spoken line (median)`,
      median(played.map(({ spokenLines }) => spokenLines)),
      '',
      { most: 6 },
    ),
    figure(
      `${name}, played: in time by spoken line (worst)`,
      Math.max(...played.map(({ spokenLines }) => spokenLines)),
      '',
    ),
    figure(`${name}, played: wrong lines after that, uncut`, jumps, '', { most: 0 }),
    figure(`${name}, played: other episodes' files that ever moved`, misled.length, ''),
    figure(`${name}, played: CPU time of the searches`, 100 * busy, '%'),
    ...rows(
      `${name}, played`,
      played.filter(({ condition }) => CUT.test(condition)),
      ({ shown }) => shown,
      () => ({ least: 90, most: 3 }),
    ),
  ];
}

function cpuSince(before) {
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

export async function speechCost({ folder, engine: { SpeechDetector }, releases }, scratch) {
  const bytes = await run(
    'ffmpeg',
    ['-v', 'error', '-i', join(folder, releases[0].file), '-t', 300, '-ar', 48000, '-f', 'f32le', '-'],
    'buffer',
  );
  const samples = new Float32Array(new Uint8Array(bytes).buffer);
  const speedOf = (wasm, length) => {
    const [before, detector] = [process.cpuUsage(), new SpeechDetector({ wasm })];
    const channel = samples.subarray(0, length * 48000);
    detector.push({ channels: [channel, channel], sampleRate: 48000, time: 0 });
    detector.drain();
    return length / cpuSince(before);
  };

  const film = { cues: [], probabilities: [], loudness: [] };
  const uncut = only(releases, 'shifted');
  for (let i = 0; film.probabilities.length * 0.032 < 7200; i++) {
    const { lines, activity } = uncut[i % uncut.length];
    // Each episode has 5 s more before it than the file expects, so the film has as many edits as episodes.
    const at = film.probabilities.length * 0.032 - 5 * i;
    film.cues.push(...lines.map(({ start, end }) => ({ start: start + at, end: end + at })));
    const frames = activity.read(1, Math.round(activity.heard[0].end / 0.032));
    for (const series in frames) film[series] = film[series].concat([...frames[series]]);
  }
  writeFileSync(join(scratch, 'film.json'), JSON.stringify(film));
  await bundleOf('align-film.js', join(scratch, 'align-film.mjs'));
  const aligned = JSON.parse(
    await run(process.execPath, [join(scratch, 'align-film.mjs'), join(scratch, 'film.json')]),
  );
  return [
    figure('Speech detection, 48 kHz stereo, SIMD (CPU time)', median([1, 2, 3].map(() => speedOf(true, 300))), '×', {
      least: 400,
    }),
    figure('Speech detection, plain JavaScript (CPU time)', speedOf(false, 60), '×'),
    figure('A two-hour film: aligning (CPU time)', aligned.seconds, 's', { most: 1.5 }),
    figure('A two-hour film: memory of the whole process', aligned.megabytes, 'MB', { most: 300 }),
    figure('A two-hour film: lines placed', 100 * (1 - aligned.leftOut / film.cues.length), '%'),
    figure(
      'Detector and aligners, gzipped',
      gzipSync(readFileSync(join(scratch, 'speech-engine.mjs'))).length / 1000,
      'KB',
      { most: 700 },
    ),
  ];
}
