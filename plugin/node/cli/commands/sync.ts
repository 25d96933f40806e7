import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { DoukiError } from '../../../core/util/errors.ts';
import type { LineCount } from '../../../core/subtitles/count-lines.ts';
import { MERGE_MODES } from '../../../core/subtitles/types.ts';
import type { SubtitleInputs } from '../../jobs/plan-subtitle-sync.ts';
import { SYNC_FORMATS } from '../../jobs/sync-format.ts';
import type { SyncResult } from '../../jobs/sync-media.ts';
import type { EpisodeOutcome } from '../../jobs/sync-season.ts';
import { fail, jobReporting, print, report, wrote } from '../terminal/output.ts';
import { count, printable } from '../terminal/text.ts';
import { formatRange } from '../../time.ts';
import { openLibrary, reportLibraryErrors } from './open-library.ts';
import * as flag from './options.ts';
import type { SyncFlags } from './sync-subtitles.ts';

/** A film that was cut differently has dozens of matches; more than this many are counted, not listed. */
const LISTED_MATCHES = 4;

function summary({ matches }: SyncResult): string {
  if (matches.length > LISTED_MATCHES) return `${matches.length} matches`;
  return matches.map(({ section, start, end }) => `${section} ${formatRange(start, end)}`).join(', ');
}

/** What became of an episode. One that failed, or had nothing to write, has its line on stderr instead. */
function describe(outcome: EpisodeOutcome, describeCount: (count: LineCount) => string): string[] {
  const { media, output, files, sections, present = [], subtitles, skipped, redone } = outcome;
  if (skipped) return [printable(`Skipped ${media}: an earlier run finished it`)];
  if (files.length === 0) return [];
  const details = [
    ...(redone ? [`it ${redone}, and was replaced`] : []),
    ...(subtitles ? [`merged with ${subtitles}`] : []),
    ...sections.map((each) => `${each.name}: ${describeCount(each)}`),
    ...present.map((name) => `${name}: already in its subtitles`),
  ];
  const isCopy = sections.length + present.length === 0;
  return [
    wrote(output, isCopy ? 'no song, so copied as it is' : summary(outcome)),
    ...details.map((line) => `  ${printable(line)}`),
  ];
}

async function syncLibraries(inputs: SubtitleInputs, libraries: string[], flags: SyncFlags): Promise<void> {
  const { planOutputs } = await import('../../jobs/plan-season.ts');
  const { syncMedia } = await import('../../jobs/sync-media.ts');
  const { hasSongs, syncSeason } = await import('../../jobs/sync-season.ts');
  const { describeCount } = await import('../../../core/subtitles/count-lines.ts');
  const plans = await planOutputs(inputs, flags);
  const library = await openLibrary(libraries, flags.dataDir);
  const options = { ...flags, ...jobReporting(flags) };
  const say = (lines: string[]) => print(flags.json || flags.quiet ? [] : lines);

  function onEpisode(outcome: EpisodeOutcome): void {
    const { media, output, files, skipped, error } = outcome;
    reportLibraryErrors(library, error);
    say(describe(outcome, describeCount));
    if (error) fail(error);
    else if (!skipped && files.length === 0 && plans.length > 1) {
      options.onWarning?.(`${media}: nothing to subtitle, so ${basename(output)} is not written`);
    }
  }
  async function syncOne({ media, output }: (typeof plans)[number]): Promise<EpisodeOutcome[]> {
    const outcome = { media, output, ...(await syncMedia(media, library, output, options)) };
    onEpisode(outcome);
    return [outcome];
  }

  const work = inputs.isSeason ? syncSeason(plans, library, { ...options, onEpisode }) : syncOne(plans[0]);
  const outcomes = await work.catch((cause: unknown) => {
    reportLibraryErrors(library, cause);
    throw cause;
  });
  if (plans.length > 1) {
    const [skipped, written] = [
      outcomes.filter((each) => each.skipped),
      outcomes.filter(({ files }) => files.length > 0),
    ];
    const synced = written.filter(hasSongs).length;
    const rest = [
      ...(written.length > synced ? [`copied ${written.length - synced} with no song`] : []),
      ...(skipped.length > 0 ? [`skipped ${skipped.length} already finished`] : []),
    ];
    say([`${[`Synced ${synced} of ${count(plans.length, 'episode')}`, ...rest].join('; ')}.`]);
  }
  const data = outcomes.map(({ error, ...rest }) => ({
    ...rest,
    error: error && { code: error.code, message: error.message },
  }));
  report(flags, data, []);
  if (!outcomes.some((outcome) => outcome.error ?? hasSongs(outcome))) {
    const url = plans.length === 1 ? plans[0].media : undefined;
    throw new DoukiError('no-match', 'no section with subtitles matched, so nothing was written', { url });
  }
}

async function sync(paths: string[], flags: SyncFlags): Promise<void> {
  const { syncInputs } = await import('../../jobs/plan-subtitle-sync.ts');
  const { libraries, ...inputs } = await syncInputs(paths, flags.output);
  if (flags.subtitles && inputs.episodes.length > 1) {
    throw new DoukiError('invalid-argument', '--subtitles is for one episode; in a season, name each after its video');
  }
  if (inputs.subtitles.length > 0) return (await import('./sync-subtitles.ts')).syncSubtitleFiles(inputs, flags);
  if ((flags.reference ?? flags.referenceTrack) !== undefined) {
    throw new DoukiError('invalid-argument', 'a reference is for syncing a subtitle file, and none was given');
  }
  if ((flags.speed ?? flags.offset ?? flags.fps ?? flags.plot) !== undefined || flags.splits === false) {
    const message =
      '--speed, --offset, --fps, --plot and --no-splits are for syncing a subtitle file, and none was given';
    throw new DoukiError('invalid-argument', message);
  }
  return syncLibraries(inputs, libraries, flags);
}

export function defineSync(program: Command): void {
  const command = program
    .command('sync')
    .alias('generate-subtitles')
    .summary("time a subtitle file, or a library's subtitles, for a video or a season")
    .usage('[options] <media...> [subtitles... | library...]')
    .description(
      "Time a subtitle file for a video, by its speech or by subtitles that are in time, or find a library's sections " +
        "in each video and write their subtitles, timed for it. The output's extension " +
        'says what is written: subtitles (.ass, .srt, .vtt), the video with subtitles and fonts muxed in and nothing ' +
        're-encoded (.mkv), or segmented WebVTT with its HLS playlist (.m3u8).',
    )
    .argument('<media>', 'video or audio files, or a folder of them')
    .argument(
      '[library...]',
      'subtitle files or a folder of them; or a .douki file, index, folder or URL (default: the default library)',
    )
    .addOption(
      flag.outputOption('path', 'file, folder, or name with {name} in it (default: NAME.douki.EXT beside each video)'),
    )
    .addOption(
      new Option(
        '--format <format>',
        "what to write (default: the output's extension, or the subtitle file's, or ass)",
      ).choices(SYNC_FORMATS),
    )
    .option('--language <tag>', 'language to take; repeat it for fallbacks', flag.repeated(flag.language))
    .addOption(flag.audioTrackOption())
    .option('--no-embed-fonts', 'leave the fonts out of an .ass file')
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .optionsGroup('For a subtitle file:')
    .option(
      '--reference <path>',
      'subtitles in time with the video, or the media that the file was timed against',
      flag.nonEmpty,
    )
    .addOption(
      new Option('--reference-track <track>', 'embedded track to go by: number from 0, or language')
        .argParser(flag.track)
        .conflicts('reference'),
    )
    .option('--no-embedded', "go by speech, not by the video's own subtitles")
    .option('--speed <ratio>', 'how fast the video runs against the file, such as 25/23.976', flag.speed)
    .option('--no-splits', 'one offset throughout, with no break or cut')
    .addOption(
      new Option('--offset <seconds>', 'move every line by this, and search for nothing')
        .argParser(flag.time)
        .conflicts(['reference', 'referenceTrack']),
    )
    .option('--fps <rate>', "frame rate of a MicroDVD file (default: the file's, or the video's)", flag.frameRate)
    .option(
      '--plot <file.svg>',
      'draw the offset, speech, breaks and lines left out, in a panel for each file',
      flag.svgFile,
    )
    .optionsGroup('Merging:')
    .addOption(new Option('--merge [mode]', "merge with the video's own subtitles").choices(MERGE_MODES).preset('move'))
    .addOption(flag.subtitleTrackOption('embedded track to merge with'))
    .addOption(new Option('-s, --subtitles <file>', 'file to merge with instead').conflicts('subtitleTrack'))
    .addOption(flag.toleranceOption())
    .addOption(flag.encodingOption())
    .optionsGroup('HLS:')
    .option('--segment-duration <seconds>', "the same as the video's (default: 6)", flag.time)
    .option('--mpeg-ts <ticks>', "the stream's first 90 kHz timestamp (default: the media's, or 0)", flag.wholeNumber)
    .action((media: string, rest: string[]) => sync([media, ...rest], command.optsWithGlobals()));
  flag.withExamples(
    command,
    ['Fix a subtitle file that is out of time', 'sync film.mkv film.srt -o fixed.srt'],
    ['A folder of them, paired by episode number', 'sync season/ subs/'],
    ["A library's subtitles for one episode", 'sync episode-03.mkv songs/ -o episode-03.ass'],
    ['A whole season, merged with its dialogue and muxed', 'sync season/ songs/ --merge --format mkv -o subtitled/'],
  );
}
