// `douki sync` with subtitle files in the place of a library.
import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { probeMedia } from '../../ffmpeg/probe.ts';
import { planSubtitleSync, type SubtitleInputs, type SubtitlePlan } from '../../jobs/plan-subtitle-sync.ts';
import type { SyncOptions } from '../../jobs/sync-media.ts';
import { type SyncSubtitlesOptions, type SyncSubtitlesResult, syncToSources } from '../../jobs/sync-subtitles.ts';
import { TimeSources } from '../../jobs/time-sources.ts';
import { formatTime } from '../../time.ts';
import { fail, jobReporting, print, report, wrote } from '../terminal/output.ts';
import { count, printable } from '../terminal/text.ts';
import type { CommonFlags } from './options.ts';

export type SyncFlags = CommonFlags & SyncOptions & Omit<SyncSubtitlesOptions, 'language'>;

interface Outcome extends Partial<SyncSubtitlesResult> {
  media?: string;
  subtitles?: string;
  /** Why it was left unpaired. */
  unpaired?: string;
  error?: { code: string; message: string };
}

/** More breaks and cuts than this are counted, not listed. */
const LISTED_BREAKS = 6;

const signed = (seconds: number) => `${seconds < 0 ? '-' : '+'}${Math.abs(seconds).toFixed(2)} s`;

function methodOf({ method, reference }: SyncSubtitlesResult): string {
  if (method === 'speech') return 'by speech';
  if (method === 'fingerprints') return `by the fingerprints of ${reference}`;
  return typeof reference === 'number' ? `by subtitle track ${reference}` : `by the lines of ${reference}`;
}

function describe({ subtitles, output }: SubtitlePlan, result: SyncSubtitlesResult): string[] {
  const { verdict, files, offset = 0, speed = 1, breaks = [], placed, leftOut } = result;
  if (verdict === 'in-time') {
    const detail = `${subtitles} is already in time, ${methodOf(result)}`;
    return [files.length > 0 ? wrote(output, detail) : printable(detail)];
  }
  const cuts = breaks.filter(({ seconds }) => seconds < 0).length;
  const edits = `${count(breaks.length - cuts, 'break')}, ${count(cuts, 'cut')}`;
  const list = breaks.map(({ time, seconds }) => `${signed(seconds)} at ${formatTime(time)}`);
  return [
    wrote(output, `${subtitles}, ${methodOf(result)}`),
    `  offset ${signed(offset)}, speed ${Number(speed.toFixed(4))}, ${edits}`,
    ...(list.length > 0 && list.length <= LISTED_BREAKS ? [`  ${list.join(', ')}`] : []),
    `  ${count(placed, 'line')} placed, ${leftOut} left out`,
  ];
}

function refusalOf({ media, subtitles }: SubtitlePlan, { verdict, leftOut }: SyncSubtitlesResult): DoukiError {
  if (verdict === 'no-speech') {
    return new DoukiError('unusable-audio', `no speech is heard in it, so ${subtitles} cannot be timed`, {
      url: media,
    });
  }
  if (verdict === 'too-few-lines') {
    const message = `too few lines (it has ${leftOut}) or too little speech in ${media} to tell where they belong`;
    return new DoukiError('invalid-subtitles', message, { url: subtitles });
  }
  const message = `it does not fit ${media}, so nothing was written; is it for another episode?`;
  return new DoukiError('no-match', message, { url: subtitles });
}

export async function syncSubtitleFiles(inputs: SubtitleInputs, flags: SyncFlags): Promise<void> {
  const { plans, unpaired } = await planSubtitleSync(inputs, flags);
  const reporting = jobReporting(flags);
  const say = (lines: string[]) => print(flags.json || flags.quiet ? [] : lines);
  const outcomes: Outcome[] = [];
  let video: { media: string; sources: Promise<TimeSources> } | undefined;

  for (const [i, plan] of plans.entries()) {
    const { media, subtitles, output, reference } = plan;
    const place = plans.length > 1 ? `[${i + 1}/${plans.length}] ` : '';
    const open = () => {
      if (video?.media !== media) video = { media, sources: probeMedia(media).then((info) => new TimeSources(info)) };
      return video.sources;
    };
    if (flags.reference && !reference) reporting.onWarning?.(`${media}: ${flags.reference} has no reference for it`);
    const outcome: Outcome = { media, subtitles, matches: [], files: [] };
    outcomes.push(outcome);
    try {
      const result = await syncToSources(open, subtitles, output, {
        ...flags,
        ...reporting,
        media,
        reference,
        language: [flags.language ?? []].flat().at(0),
        onProgress: (step) => reporting.onProgress?.({ ...step, label: place + step.label }),
      });
      Object.assign(outcome, result);
      if (result.matches.length === 0) throw refusalOf(plan, result);
      say(describe(plan, result));
    } catch (cause) {
      // One bad file does not stop the season. A fault that every file would meet does.
      const { code, message } = toDoukiError(cause);
      if (code === 'ffmpeg-missing' || (plans.length === 1 && !outcome.verdict)) throw cause;
      fail(cause);
      outcome.error = { code, message };
    }
  }

  const synced = outcomes.filter(({ error }) => !error).length;
  for (const { reason, ...file } of unpaired) {
    reporting.onWarning?.(`${file.media ?? file.subtitles}: left unpaired, as ${reason}`);
    outcomes.push({ ...file, matches: [], files: [], unpaired: reason });
  }
  if (outcomes.length > 1) {
    const rest = unpaired.length > 0 ? `; ${count(unpaired.length, 'file')} left unpaired` : '';
    say([`Synced ${synced} of ${count(plans.length, 'pair')}${rest}.`]);
  }
  report(flags, outcomes, []);
  if (plans.length === 0) {
    throw new DoukiError('no-match', 'no subtitle file could be paired with a video; sync them one at a time');
  }
}
