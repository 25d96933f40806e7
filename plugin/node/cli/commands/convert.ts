import type { Command } from 'commander';
import { readBytes } from '../../files/read.ts';
import { warnAbout } from '../../job.ts';
import { jobReporting } from '../terminal/output.ts';
import * as flag from './options.ts';
import * as output from './subtitle-output.ts';

interface Flags extends output.SubtitleOutputFlags {
  shift?: number;
}

async function convert(input: string, flags: Flags): Promise<void> {
  const { convertSubtitles } = await import('../../../core/subtitles/convert.ts');
  const options = { to: output.targetOf(flags), name: input, shift: flags.shift, encoding: flags.encoding };
  const { data, format, encoding, warnings } = convertSubtitles(await readBytes(input), options);
  warnAbout(input, warnings, jobReporting(flags));
  await output.writeSubtitleOutput(data, { input: { format, encoding }, warnings }, flags);
}

export function defineConvert(program: Command): void {
  const command = program
    .command('convert')
    .summary('convert subtitles to another format, or shift them')
    .description('Convert subtitles to another format, or shift them. A shift changes the times and nothing else.')
    .argument('<subtitles>', 'ASS, SSA, SRT, WebVTT or TTML file')
    .addOption(output.subtitleOutputOption())
    .addOption(output.subtitleFormatOption())
    .option('--shift <seconds>', 'move every line later, or earlier if negative', flag.time)
    .addOption(flag.encodingOption())
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .action((input: string) => convert(input, command.optsWithGlobals()));
  flag.withExamples(
    command,
    ['SRT to WebVTT', 'convert film.srt -o film.vtt'],
    ['A second and a half earlier', 'convert film.ass -o fixed.ass --shift -1.5'],
  );
}
