import { type Command, Option } from 'commander';
import type { FingerprinterOptions } from '../../../core/fingerprint/fingerprinter.ts';
import type { TrackChoice } from '../../ffmpeg/tracks.ts';
import type { CreateFilesOptions } from '../../jobs/create-files.ts';
import { jobReporting, reportWritten } from '../terminal/output.ts';
import { createdLines, writtenSection } from './describe.ts';
import * as flag from './options.ts';

interface Flags extends flag.CommonFlags, FingerprinterOptions, CreateFilesOptions {
  subtitleTrack?: TrackChoice[];
  embedded: boolean;
  style?: string[];
  font?: string[];
  label?: Map<string, string>;
}

async function create(media: string, flags: Flags): Promise<void> {
  const { createFiles } = await import('../../jobs/create-files.ts');
  const { timeRadius, binRadius, minFrequency, maxFrequency } = flags;
  const reporting = jobReporting(flags);
  const created = await createFiles(media, {
    ...flags,
    ...reporting,
    subtitleTracks: flags.embedded ? flags.subtitleTrack : [],
    styles: flags.style,
    fonts: flags.font,
    labels: flags.label,
    fingerprinter: { timeRadius, binRadius, minFrequency, maxFrequency },
  });
  const tracks = { audioTrack: reporting.used('audio')[0], subtitleTracks: reporting.used('subtitles') };
  const data = created.map(({ path, section, kit }) => ({
    ...writtenSection(path, section),
    kit: kit?.folder,
    ...tracks,
  }));
  reportWritten(flags, data, created.flatMap(createdLines));
}

export function defineCreate(program: Command): void {
  const command = program
    .command('create')
    .alias('generate-sync-data')
    .summary('make sections from a video and its subtitles')
    .description(
      'Make a section: the fingerprint of a stretch of audio, with its subtitles and fonts. Subtitles and fonts ' +
        'embedded in the media are used unless others are named. With none, it also writes an editing kit.',
    )
    .argument('<media>', 'video or audio file')
    .addOption(flag.outputOption('path', '.douki file, or library folder (default: the default library)'))
    .addOption(
      new Option('--detect', 'make a section of every song in the subtitles').conflicts(['start', 'end', 'style']),
    )
    .option('--start <time>', 'where the section starts, as 90.5 or 1:30.5', flag.time)
    .option('--end <time>', 'where it ends (default: the end of the media)', flag.time)
    .option('--name <name>', "the section's name; with --detect, a prefix for each", flag.nonEmpty)
    .addOption(flag.audioTrackOption())
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .optionsGroup('Subtitles:')
    .option(
      '-s, --subtitles <[lang=]file>',
      'subtitles timed against the media; repeatable',
      flag.repeated(flag.subtitleFile),
    )
    .addOption(flag.subtitleTrackOption('embedded track to take, repeatable').argParser(flag.repeated(flag.track)))
    .addOption(new Option('--no-embedded', "ignore the media's own subtitles").conflicts('subtitleTrack'))
    .option('--style <name>', 'keep only the lines in this style; repeatable', flag.repeated(flag.nonEmpty))
    .option('--language <tag>', 'language of subtitles that do not say theirs', flag.language)
    .addOption(flag.labelOption())
    .addOption(flag.fontOption())
    .addOption(flag.installedFontsOption())
    .addOption(flag.encodingOption())
    .option('--no-kit', 'write no editing kit')
    .optionsGroup('Fingerprinter:')
    .option('--time-radius <frames>', 'less keeps more peaks: 3 to 12 (default: 8)', flag.wholeNumber)
    .option('--bin-radius <bins>', 'less keeps more peaks: 4 to 24 (default: 12)', flag.wholeNumber)
    .option('--min-frequency <hertz>', 'leave out lower peaks (default: 40)', flag.wholeNumber)
    .option('--max-frequency <hertz>', 'leave out higher peaks (default: 3800)', flag.wholeNumber)
    .action((media: string) => create(media, command.optsWithGlobals()));
  flag.withExamples(
    command,
    ['Every song of a subtitled episode', 'create episode-01.mkv --detect -o songs/'],
    ['One song, in two languages', 'create episode-01.mp4 --start 1:05 --end 2:35 -s en=a.ass -s ja=b.srt -o op.douki'],
  );
}
