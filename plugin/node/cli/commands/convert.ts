import type { Command } from 'commander';
import type { TrackChoice } from '../../ffmpeg/tracks.ts';
import { holdsTracks } from '../../files/names.ts';
import { readBytes } from '../../files/read.ts';
import { warnAbout } from '../../job.ts';
import { jobReporting } from '../terminal/output.ts';
import * as flag from './options.ts';
import * as output from './subtitle-output.ts';

interface Flags extends output.SubtitleOutputFlags {
  shift?: number;
  fps?: number;
  language?: string;
  subtitleTrack?: TrackChoice;
}

async function trackOf(video: string, flags: Flags): Promise<Uint8Array> {
  const { readScript } = await import('../../jobs/read-tracks.ts');
  const subtitleTrack = flags.subtitleTrack ?? flags.language;
  return new TextEncoder().encode(await readScript(video, { ...jobReporting(flags), subtitleTrack }));
}

async function convert(input: string, flags: Flags): Promise<void> {
  const { convertSubtitles } = await import('../../../core/subtitles/convert.ts');
  const { shift, language, fps } = flags;
  const options = { to: output.targetOf(flags), name: input, shift, language, frameRate: fps };
  const { data, format, encoding, warnings } = holdsTracks(input)
    ? convertSubtitles(await trackOf(input, flags), options)
    : convertSubtitles(await readBytes(input), { ...options, encoding: flags.encoding });
  warnAbout(input, warnings, jobReporting(flags));
  await output.writeSubtitleOutput(data, { input: { format, encoding }, warnings }, flags);
}

export function defineConvert(program: Command): void {
  const command = program
    .command('convert')
    .summary('convert subtitles to another format, or shift them')
    .description('Convert subtitles to another format, or shift them. A shift changes the times and nothing else.')
    .argument('<subtitles>', 'subtitle or lyric file, a ZIP or gzip of one, or a video')
    .addOption(output.subtitleOutputOption())
    .addOption(output.subtitleFormatOption())
    .option('--shift <seconds>', 'move every line later, or earlier if negative', flag.time)
    .addOption(flag.subtitleTrackOption('track to read from a video'))
    .option('--language <tag>', 'language to read from a SAMI file or a ZIP of several')
    .option('--fps <rate>', "frame rate of a MicroDVD file (default: the file's, or 23.976)", flag.frameRate)
    .addOption(flag.encodingOption())
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .action((input: string) => convert(input, command.optsWithGlobals()));
  flag.withExamples(
    command,
    ['SRT to WebVTT', 'convert film.srt -o film.vtt'],
    ['Lyrics to karaoke', 'convert song.lrc -o song.ass'],
    ['A second and a half earlier', 'convert film.ass -o fixed.ass --shift -1.5'],
  );
}
