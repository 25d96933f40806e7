// Fits the styles of timing to pairs that are in time.
import { FRAME_SECONDS } from '../../../plugin/core/speech/activity.ts';
import { linesOf } from '../../../plugin/core/speech/lines.ts';
import { observeSpeech, observeTrack } from '../../../plugin/core/speech/observations.ts';
import { median } from '../tools.js';
import { bestShift, flatStyle, improve, MAX_SHIFT, normalised } from './fit-style.js';
import { retold } from './tracks.js';

/** Rounds of scaling between two estimates of the files' lead-ins and styles, and how often those are estimated. */
const ROUNDS = 8;
const TURNS = 4;
/** Lines that one recording, and all those of one work, count as at most, so that no one subtitler sets the style. */
const MAX_LINES = { recording: 60, work: 400 };

const isKind = (pattern) => (pair) => pair.activity && pattern.test(pair.kind);
const loosened = (pair, seed) => ({ ...pair, cues: retold(pair.cues, seed, { share: 0.2, jitter: 0.45, hold: 1 }) });
const againstItself = (how) => (pair, seed) => ({
  ...pair,
  activity: undefined,
  reference: retold(pair.cues, seed, how),
});
/** As Whisper often writes: each cue starts where the speech before it stopped, and so holds the pause. */
function fromPauses(pair) {
  const { probabilities } = pair.activity.read(0, Math.ceil(pair.cues.at(-1).end / FRAME_SECONDS));
  const starts = pair.cues.map(({ start }, i) => {
    const earliest = i ? (pair.cues[i - 1].start + 0.5) / FRAME_SECONDS : 0;
    let frame = Math.round(start / FRAME_SECONDS);
    while (frame > earliest && probabilities[frame - 1] < 0.5) frame--;
    return frame * FRAME_SECONDS;
  });
  return { ...pair, cues: pair.cues.map((cue, i) => ({ ...cue, start: starts[i], end: starts[i + 1] ?? cue.end })) };
}
const bothWays = (pair) => [pair, { ...pair, cues: pair.reference, reference: pair.cues }];

/** Each style, and the pairs that it is counted on. Files that are timed loosely, or alike, are partly made here. */
const STYLES = [
  [['talk', 'casual talk'], (pairs) => pairs.filter(isKind(/talk|reading/))],
  [['film', 'rough film'], (pairs) => pairs.filter(isKind(/film/))],
  [['loose'], (pairs) => pairs.filter(isKind(/talk|reading|film/)).map(loosened)],
  [['transcript'], (pairs) => pairs.filter(isKind(/reading|film/)).map(fromPauses)],
  [['song'], (pairs) => pairs.filter(isKind(/song/))],
  [
    ['template'],
    (pairs) => pairs.filter(isKind(/talk|film/)).map(againstItself({ share: 0.2, jitter: 0.12, hold: 0.3 })),
  ],
  [
    ['translation'],
    (pairs) => [
      ...pairs.filter(({ kind }) => kind === 'track').flatMap(bothWays),
      ...pairs.filter(isKind(/film/)).map(againstItself({ share: 0.4, jitter: 0.45, hold: 0.8 })),
    ],
  ],
];

function recordingsOf(pairs) {
  const recordings = pairs.map(({ id, work, cues, activity, reference }) => {
    const theirs = reference && linesOf(reference);
    const observations = activity
      ? observeSpeech(activity, { start: 0, end: activity.heard.at(-1).end })
      : observeTrack(theirs, { start: 0, end: theirs.at(-1).end + 1 });
    const lines = linesOf(cues);
    return { id, work, observations, lines, shift: 0, counted: Math.min(MAX_LINES.recording, lines.length) };
  });
  const linesIn = (work) => recordings.reduce((sum, each) => sum + (each.work === work ? each.counted : 0), 0);
  return recordings.map((each) => ({
    ...each,
    weight: (each.counted / each.lines.length) * Math.min(1, MAX_LINES.work / linesIn(each.work)),
  }));
}

/** Estimates each recording's lead-in, against the usual one, so that lines end up where the usual subtitler puts them. */
function withShifts(style, recordings) {
  const shifts = recordings.map((recording) => bestShift(style, recording).shift);
  return recordings.map((recording, i) => ({ ...recording, shift: shifts[i] - median(shifts) }));
}

function settled(style, recordings, rounds) {
  for (let round = 0; round < rounds; round++) style = improve(style, recordings);
  return normalised(style, recordings);
}

const gainIn = (style, recording) => bestShift(style, recording).score / recording.lines.length;

/** Fits one style to all the pairs, or two, each to the recordings that it suits better. */
function fitFamily(names, pairs, report) {
  if (!pairs.length) throw new Error(`There is no pair to count the style "${names[0]}" on.`);
  const all = recordingsOf(pairs);
  const { by } = all[0].observations;
  const traits = { name: names[0], by, hearsSongs: names[0] === 'song' || by === 'track' };
  let rough = settled(flatStyle(traits, all[0].observations), all, ROUNDS);
  rough = settled(rough, withShifts(rough, all), ROUNDS);

  const recordings = all.filter((recording) => {
    const { shift, score } = bestShift(rough, recording, 4 * MAX_SHIFT);
    const isInTime = Math.abs(shift) <= MAX_SHIFT && score > 0;
    if (!isInTime) report(`${names[0]}: ${recording.id} is left out, since it does not seem to be in time`);
    return isInTime;
  });
  const ranked = recordings.map((each) => [gainIn(rough, each), each]).sort((a, b) => b[0] - a[0]);
  let groups = names.map((_, n) =>
    ranked.filter((_, i) => Math.floor((i * names.length) / ranked.length) === n).map(([, each]) => each),
  );
  let styles = names.map((name) => ({ ...rough, name }));
  for (let turn = 0; turn < TURNS; turn++) {
    if (turn && names.length > 1) {
      const gains = recordings.map((recording) => styles.map((style) => gainIn(style, recording)));
      groups = styles.map((_, n) => recordings.filter((_, i) => gains[i].indexOf(Math.max(...gains[i])) === n));
    }
    styles = styles.map((style, n) =>
      groups[n].length ? settled(style, withShifts(style, groups[n]), ROUNDS) : style,
    );
  }
  styles.forEach((style, n) => {
    const gain = median(groups[n].map((recording) => gainIn(style, recording))) ?? 0;
    report(`${style.name}: ${groups[n].length} pairs, with a median log-likelihood ratio of ${gain.toFixed(2)} a line`);
  });
  return styles;
}

/** `pairs` have `cues`, and their `activity` or their `reference`. */
export const fitStyles = (pairs, report, only = /./) =>
  STYLES.filter(([names]) => only.test(names[0])).flatMap(([names, choose]) => fitFamily(names, choose(pairs), report));

export function sourceOf(styles) {
  const rounded = (_, value) => (typeof value === 'number' ? Number(value.toPrecision(2)) : value);
  return `// Written by \`npm run fit\`, which counts these on pairs that are in time. Do not edit.
import type { TimingStyle } from './timing-model.ts';

export const TIMING_STYLES: readonly TimingStyle[] = ${JSON.stringify(styles, rounded)};
`;
}
