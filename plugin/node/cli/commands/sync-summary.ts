// What `douki sync` says of a subtitle file that it placed, or would not.
import { DoukiError } from '../../../core/util/errors.ts';
import { WHY_LEFT_OUT } from '../../../core/sync/places.ts';
import { quote } from '../../../core/subtitles/warnings.ts';
import type { SubtitlePlan } from '../../jobs/plan-subtitle-sync.ts';
import type { SyncOptions } from '../../jobs/sync-media.ts';
import type { SyncSubtitlesResult } from '../../jobs/sync-subtitles.ts';
import { formatTime } from '../../time.ts';
import { wrote } from '../terminal/output.ts';
import { commandLine, count, printable } from '../terminal/text.ts';

/** More breaks and cuts than this are counted, not listed. */
const LISTED_BREAKS = 6;
/** So are more runs of lines that are left out. `--json` lists them all. */
const LISTED_RUNS = 8;

/** The flags that say how a file is read and written, which a second run must repeat. */
const REPEATED = [
  'format',
  'language',
  'encoding',
  'fps',
  'merge',
  'subtitles',
  'subtitleTrack',
  'tolerance',
  'audioTrack',
  'segmentDuration',
  'mpegTs',
] as const;

const signed = (seconds: number) => `${seconds < 0 ? '-' : '+'}${Math.abs(seconds).toFixed(2)} s`;
const signedTime = (seconds: number) => (seconds < 0 ? '-' : '') + formatTime(Math.abs(seconds));
const timing = (offset: number, speed: number) => `offset ${signed(offset)}, speed ${Number(speed.toFixed(4))}`;

function methodOf({ method, reference }: SyncSubtitlesResult): string {
  if (method === 'speech' || method === 'hand') return `by ${method}`;
  if (method === 'sibling') return `by the timing of ${reference}`;
  if (method === 'fingerprints') return `by the fingerprints of ${reference}`;
  return typeof reference === 'number' ? `by subtitle track ${reference}` : `by the lines of ${reference}`;
}

/** A line for each run of left-out lines with one reason and no match between them, at the file's own times. */
function describeLeftOut({ leftOutLines, matches }: SyncSubtitlesResult): string[] {
  const runs = new Map<string, typeof leftOutLines>();
  for (const line of leftOutLines.toSorted((a, b) => a.start - b.start)) {
    const key = `${line.reason} ${matches.filter(({ sectionStart }) => sectionStart < line.start).length}`;
    const run = runs.get(key) ?? [];
    run.push(line);
    runs.set(key, run);
  }
  const listed = [...runs.values()].slice(0, LISTED_RUNS).map((run) => {
    const [{ start, text, reason }, last] = [run[0], run[run.length - 1]];
    const which = run.length > 1 ? `${quote(text)} to ${quote(last.text)}` : quote(text);
    return `    ${run.length} ${WHY_LEFT_OUT[reason]}: ${signedTime(start)}–${signedTime(last.end)}, ${which}`;
  });
  const rest = [...runs.values()].slice(LISTED_RUNS).flat().length;
  return rest > 0 ? [...listed, `    and ${rest} more, which --json lists`] : listed;
}

export function describeSync({ subtitles }: SubtitlePlan, result: SyncSubtitlesResult): string[] {
  const { verdict, files, offset = 0, speed = 1, breaks = [], placed, leftOut, unreadable, frameRate } = result;
  const read = frameRate ? ` at ${Number(frameRate.toFixed(3))} frames a second` : '';
  const counts = [
    `  ${count(placed, 'line')} placed, ${leftOut} left out${unreadable ? `, ${unreadable} unreadable` : ''}`,
    ...describeLeftOut(result),
  ];
  const output = files.at(-1);
  if (verdict === 'in-time') {
    const detail = `${subtitles} is already in time${read}, ${methodOf(result)}`;
    return [output ? wrote(output, detail) : printable(detail), ...counts];
  }
  const cuts = breaks.filter(({ seconds }) => seconds < 0).length;
  const list = breaks.map(({ time, seconds }) => `${signed(seconds)} at ${formatTime(time)}`);
  return [
    wrote(output ?? '', `${subtitles}${read}, ${methodOf(result)}`),
    `  ${timing(offset, speed)}, ${count(breaks.length - cuts, 'break')}, ${count(cuts, 'cut')}`,
    ...(list.length > 0 && list.length <= LISTED_BREAKS ? [`  ${list.join(', ')}`] : []),
    ...counts,
  ];
}

type Flags = Partial<Pick<SyncOptions & { fps?: number }, (typeof REPEATED)[number] | 'force'>>;

/** The command that applies a guess to one file. */
function applying({ media, subtitles, output }: SubtitlePlan, guess: { offset: number; speed: number }, flags: Flags) {
  const asPath = (path: string) => path.replace(/^-/, './-');
  const repeated = REPEATED.flatMap((name) =>
    [flags[name] ?? []].flat().map((value) => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}=${value}`),
  );
  return commandLine([
    ...['sync', asPath(media), asPath(subtitles), `--offset=${guess.offset}`],
    ...(guess.speed === 1 ? [] : [`--speed=${guess.speed}`]),
    ...repeated,
    ...(flags.force ? ['--force'] : []),
    ...['-o', asPath(output)],
  ]);
}

export function refusalOf(plan: SubtitlePlan, result: SyncSubtitlesResult, flags: Flags): DoukiError {
  const { media, subtitles } = plan;
  const { verdict, leftOut, guess } = result;
  const refusal = (code: DoukiError['code'], message: string, url = subtitles) =>
    new DoukiError(code, message, { url });
  if (verdict === 'no-speech') {
    return refusal('unusable-audio', `no speech is heard in it, so ${subtitles} cannot be timed`, media);
  }
  if (verdict === 'too-few-lines') {
    const other = result.method === 'speech' ? `too little speech in ${media}` : 'too few in the reference';
    return refusal('invalid-subtitles', `too few lines (it has ${leftOut}) or ${other} to tell where they belong`);
  }
  if (verdict === 'unsure') {
    const advice = guess
      ? `The best guess, ${methodOf(result)}, is ${timing(guess.offset, guess.speed)}. To apply it, run: ${applying(plan, guess, flags)}`
      : 'Subtitles that are in time, given as --reference, may settle it';
    return refusal('no-match', `not sure where it belongs in ${media}, so nothing was written. ${advice}`);
  }
  if (result.method === 'hand') return refusal('no-match', `that offset puts every line outside ${media}`);
  const causes = 'it may be for another video or edition, or its lines may not follow the speech; --reference may help';
  return refusal('no-match', `it does not fit ${media}, so nothing was written: ${causes}`);
}
