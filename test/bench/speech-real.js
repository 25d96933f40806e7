// Real recordings with their own subtitles, from the folders that DOUKI_PAIRS names. None of them is the project's.
import { basename, delimiter, resolve } from 'node:path';
import { engineIn } from './speech.js';
import { hear, readPairs } from './speech/pairs.js';
import { scoreOf, spoiled } from './speech/spoil.js';
import { figure, mean, median } from './tools.js';

/** The share of cues that should start within 500 ms, in percent. */
const TARGETS = { talk: 90, film: 60, reading: 98, song: 50, track: 80 };

export async function hearPairs(scratch) {
  const folders = process.env.DOUKI_PAIRS?.split(delimiter) ?? [];
  if (!folders.length) console.error('Set DOUKI_PAIRS to folders of real pairs to measure on: see docs/benchmark.md.');
  const engine = await engineIn(scratch);
  const sets = [];
  for (const folder of folders) {
    const pairs = readPairs(resolve(process.env.INIT_CWD ?? '.', folder));
    for (const pair of pairs) pair.activity = pair.audio && (await hear(engine.SpeechDetector, pair.audio));
    sets.push({ name: basename(folder), engine, pairs });
  }
  return sets;
}

const aligner =
  ({ alignToCues, alignToSpeech }) =>
  (cues, { activity, reference }) =>
    activity ? alignToSpeech(cues, activity) : alignToCues(cues, reference);

export function realPairs({ name, engine, pairs }) {
  const align = aligner(engine);
  return [...new Set(pairs.map(({ kind }) => kind))].flatMap((kind) => {
    const ofKind = pairs.filter((pair) => pair.kind === kind);
    const runs = ofKind.flatMap((pair) =>
      Object.values(spoiled(pair.cues)).map((cues) => scoreOf(cues, align(cues, pair))),
    );
    const changed = ofKind.filter((pair) => align(pair.cues, pair).verdict === 'fits');
    const label = `${name}: ${kind} (${ofKind.length})`;
    return [
      figure(`${label}, within 500 ms`, 100 * mean(runs.map(({ right }) => right)), '%', { least: TARGETS[kind] }),
      figure(`${label}, dropped or over 1 s out`, 100 * mean(runs.map(({ harmed }) => harmed)), '%', { most: 1 }),
      figure(`${label}, in time and changed`, changed.length, '', { most: 0 }),
    ];
  });
}

/** Every file against every recording, or every reference, of another work. */
export function wrongPairs({ name, engine, pairs }) {
  const align = aligner(engine);
  const alignments = pairs.flatMap((pair) =>
    pairs
      .filter(({ work, audio }) => work !== pair.work && !audio === !pair.audio)
      .map(({ cues }) => align(cues, pair)),
  );
  const accepted = alignments.filter(({ matches }) => matches.length);
  return [
    figure(`${name}: accepted, of ${alignments.length} wrong pairs`, accepted.length, '', { most: 0 }),
    figure(`${name}: the most evidence for one`, Math.max(...alignments.map(({ evidence }) => evidence)), ''),
  ];
}

/** The talks, with their files 7.3 s late. */
export function talksAsPlayed({ name, engine: { play }, pairs }) {
  const talks = pairs.filter(({ kind }) => kind === 'talk');
  if (!talks.length) return [];
  const played = talks.map(({ cues, activity }) => {
    const late = spoiled(cues).late.map((cue, i) => ({ ...cue, number: i + 1, text: `${cue.text} [${i}]` }));
    const moved = play(late, activity).filter(({ verdict }) => verdict === 'fits' || verdict === 'in-time');
    const right = moved.filter(({ start, truth }) => Math.abs(start - truth) <= 0.5);
    const wrong = moved.filter((cue) => !right.some(({ number }) => number === cue.number));
    return {
      first: right[0]?.number ?? Infinity,
      right: right.length / late.length,
      wrong: wrong.length / late.length,
    };
  });
  const percent = (key) => 100 * mean(played.map((talk) => talk[key]));
  return [
    figure(`${name}: talks played, first right line (median)`, median(played.map(({ first }) => first)), '', {
      most: 6,
    }),
    figure(`${name}: talks played, within 500 ms`, percent('right'), '%'),
    figure(`${name}: talks played, moved to a wrong place`, percent('wrong'), '%', { most: 3 }),
  ];
}
