import type { Command } from 'commander';
import type { TrackChoice } from '../../ffmpeg/tracks.ts';
import { jobReporting, report } from '../terminal/output.ts';
import { table } from '../terminal/text.ts';
import { formatTime } from '../../time.ts';
import * as flag from './options.ts';

interface Flags extends flag.CommonFlags {
  subtitleTrack?: TrackChoice;
}

async function detect(input: string, flags: Flags): Promise<void> {
  const { detectInFile } = await import('../../jobs/detect-in-file.ts');
  const reporting = jobReporting(flags);
  const songs = await detectInFile(input, { ...flags, ...reporting });
  const [subtitleTrack] = reporting.used('subtitles');
  const rows = songs.map(({ name, start, end, styles }) => [
    name,
    formatTime(start),
    formatTime(end),
    styles.join(', '),
  ]);
  report(
    flags,
    songs.map((song) => ({ ...song, subtitleTrack })),
    songs.length > 0 ? table([['SONG', 'START', 'END', 'STYLES'], ...rows]) : ['No song was found.'],
  );
}

export function defineDetect(program: Command): void {
  const command = program
    .command('detect')
    .summary('find the songs in a subtitle file')
    .description('Find the songs in subtitles, by their styles, karaoke and notes, and by the chapters of a video.')
    .argument('<subtitles>', 'subtitle file, or a video with subtitles')
    .addOption(flag.subtitleTrackOption('track to read from a video'))
    .addOption(flag.encodingOption())
    .addOption(flag.jsonOption())
    .action((input: string) => detect(input, command.optsWithGlobals()));
  flag.withExamples(command, ['What would "create --detect" take?', 'detect episode-01.mkv']);
}
