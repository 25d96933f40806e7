import type { Command } from 'commander';
import { DoukiError } from '../../../core/util/errors.ts';
import type { CreatedFile } from '../../jobs/create-files.ts';
import type { DiscoverOptions, Discovery, RecurringSong } from '../../jobs/discover-media.ts';
import { formatTime } from '../../time.ts';
import { fail, jobReporting, print, report } from '../terminal/output.ts';
import { count, printable, table } from '../terminal/text.ts';
import { createdLines } from './describe.ts';
import * as flag from './options.ts';

interface Flags extends flag.CommonFlags, DiscoverOptions {
  name?: string;
  kit: boolean;
}

function describe({ songs, files }: Discovery): string[] {
  const rows = songs.flatMap(({ name, duration, occurrences }) =>
    occurrences.map(({ file, start, end }, i) => [
      ...(i === 0 ? [name, formatTime(duration)] : ['', '']),
      formatTime(start),
      formatTime(end),
      file,
    ]),
  );
  const withSongs = new Set(songs.flatMap(({ occurrences }) => occurrences.map(({ file }) => file)));
  return [
    ...table([['SONG', 'LENGTH', 'START', 'END', 'FILE'], ...rows]),
    ...files.filter((file) => !withSongs.has(file)).map((file) => printable(`${file} has none of them.`)),
  ];
}

const toJson = ({ name, duration, occurrences }: RecurringSong, created?: CreatedFile) => ({
  name,
  duration,
  occurrences,
  section: created?.path,
  kit: created?.kit?.folder,
});

async function discover(media: string[], flags: Flags): Promise<void> {
  const { discoverMedia } = await import('../../jobs/discover-media.ts');
  const { checkSongFolder, createSongFiles } = await import('../../jobs/create-files.ts');
  const { output, json, quiet } = flags;
  const options = { ...flags, ...jobReporting(flags) };
  if (output !== undefined) await checkSongFolder(output);
  const discovery = await discoverMedia(media, options);
  const { songs, files, errors } = discovery;
  for (const error of errors) fail(error);

  if (songs.length === 0) {
    const reason =
      files.length < 2
        ? 'fewer than two episodes could be read, so none were compared'
        : `no song recurs in these ${count(files.length, 'episode')}`;
    report(flags, [], []);
    if (output !== undefined || files.length < 2) throw new DoukiError('no-match', reason);
    return print([`${reason[0].toUpperCase()}${reason.slice(1)}.`], json ? process.stderr : process.stdout);
  }

  if (!json) print(describe(discovery));
  const created = output === undefined ? [] : await createSongFiles(songs, { ...options, output });
  const data = songs.map((song, i) => toJson(song, created.at(i)));
  report(flags, data, quiet ? [] : created.flatMap(createdLines));
}

export function defineDiscover(program: Command): void {
  const command = program
    .command('discover')
    .summary("find a season's songs, with no subtitles")
    .description(
      "Compare a season's episodes, and report the openings, endings and other songs that recur in their sound. " +
        'With -o, make a section and an editing kit of each.',
    )
    .argument('<media...>', 'two or more video or audio files, or a folder of them')
    .addOption(flag.outputOption('folder', 'library folder to write the sections to (default: only report)'))
    .option('--name <name>', "a prefix for each section's name", flag.nonEmpty)
    .option('--no-kit', 'write no editing kits')
    .addOption(flag.audioTrackOption())
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .action((media: string[]) => discover(media, command.optsWithGlobals()));
  flag.withExamples(
    command,
    ['Where are the songs?', 'discover season/'],
    ['Make their sections, ready to subtitle', 'discover season/ -o songs/'],
  );
}
