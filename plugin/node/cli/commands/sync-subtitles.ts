// `douki sync` with subtitle files in the place of a library.
import { plotSyncs } from '../../../core/sync/plot/plot.ts';
import type { SyncReport } from '../../../core/sync/plot/sync-report.ts';
import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { sizeOf } from '../../files/season-zip.ts';
import { checkWritable, writeWhole } from '../../files/write.ts';
import { planSubtitleSync, type SubtitleInputs, type SubtitlePlan } from '../../jobs/plan-subtitle-sync.ts';
import type { SyncOptions } from '../../jobs/sync-media.ts';
import { type SyncSubtitlesOptions, type SyncSubtitlesResult, syncToSources } from '../../jobs/sync-subtitles.ts';
import { probeWholeMedia, TimeSources } from '../../jobs/time-sources.ts';
import { fail, jobReporting, print, report, wrote } from '../terminal/output.ts';
import { count } from '../terminal/text.ts';
import type { CommonFlags } from './options.ts';
import { describeSync, refusalOf } from './sync-summary.ts';

export type SyncFlags = CommonFlags &
  SyncOptions &
  Omit<SyncSubtitlesOptions, 'language'> & { fps?: number; plot?: string };

interface Outcome extends Partial<SyncSubtitlesResult> {
  media?: string;
  subtitles?: string;
  /** Why it was left unpaired. */
  unpaired?: string;
  error?: { code: string; message: string };
}

/** A video's fuller files come first, so that one of a few lines can follow them. */
async function inWorkingOrder(plans: readonly SubtitlePlan[]): Promise<SubtitlePlan[]> {
  const sizes = new Map(await Promise.all(plans.map(async (plan) => [plan, await sizeOf(plan.subtitles)] as const)));
  const isShort = (plan: SubtitlePlan) =>
    [...sizes].some(([other, size]) => other.media === plan.media && (sizes.get(plan) ?? 0) < size / 2);
  const first = (plan: SubtitlePlan) => plans.findIndex(({ media }) => media === plan.media);
  return plans.toSorted((a, b) => first(a) - first(b) || Number(isShort(a)) - Number(isShort(b)));
}

export async function syncSubtitleFiles(inputs: SubtitleInputs, flags: SyncFlags): Promise<void> {
  const { plans, unpaired } = await planSubtitleSync(inputs, flags);
  const { plot } = flags;
  if (plot) await checkWritable([plot], flags);
  const reports: SyncReport[] = [];
  const reporting = jobReporting(flags);
  const say = (lines: string[]) => print(flags.json || flags.quiet ? [] : lines);
  const outcomes: Outcome[] = plans.map(({ media, subtitles }) => ({ media, subtitles, matches: [], files: [] }));
  let video: { media: string; sources: Promise<TimeSources> } | undefined;

  for (const [i, plan] of (await inWorkingOrder(plans)).entries()) {
    const { media, subtitles, output, reference } = plan;
    const place = plans.length > 1 ? `[${i + 1}/${plans.length}] ` : '';
    const open = () => {
      if (video?.media !== media)
        video = { media, sources: probeWholeMedia(media).then((info) => new TimeSources(info)) };
      return video.sources;
    };
    if (flags.reference && !reference) reporting.onWarning?.(`${media}: ${flags.reference} has no reference for it`);
    const outcome = outcomes[plans.indexOf(plan)];
    try {
      const result = await syncToSources(open, subtitles, output, {
        ...flags,
        ...reporting,
        media,
        reference,
        frameRate: flags.fps,
        language: [flags.language ?? []].flat().at(0),
        onReport: plot ? (made) => (reports[plans.indexOf(plan)] = made) : undefined,
        onProgress: (step) => reporting.onProgress?.({ ...step, label: place + step.label }),
      });
      Object.assign(outcome, result);
      if (result.matches.length === 0) throw refusalOf(plan, result, flags);
      say(describeSync(plan, result));
    } catch (cause) {
      // One bad file does not stop the season. A fault that every file would meet does.
      const { code, message } = toDoukiError(cause);
      if (code === 'ffmpeg-missing' || (plans.length === 1 && !outcome.verdict)) throw cause;
      fail(cause);
      outcome.error = { code, message };
    }
  }

  if (plot && reports.length > 0) {
    // A file that could not be read leaves a hole.
    await writeWhole(plot, plotSyncs(reports.filter(Boolean)), flags).then(() => say([wrote(plot)]), fail);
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
