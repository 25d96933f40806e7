import type { Command } from 'commander';
import type { TrackChoice } from '../../ffmpeg/tracks.ts';
import type { Library } from '../../files/library/load-library.ts';
import { jobReporting, report } from '../terminal/output.ts';
import { matchTable } from './describe.ts';
import { openLibrary, reportLibraryErrors } from './open-library.ts';
import * as flag from './options.ts';

interface Flags extends flag.CommonFlags {
  audioTrack?: TrackChoice;
}

async function match(media: string, locations: string[], flags: Flags): Promise<void> {
  const { matchWhileLoading } = await import('../../jobs/match-media.ts');
  let library: Library | undefined;
  const load = async () => (library = await openLibrary(locations, flags.dataDir));
  try {
    const { matches, audioTrack } = await matchWhileLoading(media, load, {
      audioTrack: flags.audioTrack,
      ...jobReporting(flags),
    });
    reportLibraryErrors(library);
    const data = matches.map((found) => ({ ...found, audioTrack }));
    report(flags, data, matches.length > 0 ? matchTable(matches) : ['No section matched.']);
  } catch (error) {
    reportLibraryErrors(library, error);
    throw error;
  }
}

export function defineMatch(program: Command): void {
  const command = program
    .command('match')
    .summary("show where a library's sections occur in a video")
    .description("Show where a library's sections occur in a video or audio file. Finding none is not an error.")
    .argument('<media>', 'video or audio file')
    .argument('[library...]', '.douki file, index, folder or URL (default: the default library)')
    .addOption(flag.audioTrackOption())
    .addOption(flag.jsonOption())
    .action((media: string, locations: string[]) => match(media, locations, command.optsWithGlobals()));
  flag.withExamples(command, ['Where are the songs?', 'match episode-03.mkv songs/ --json']);
}
