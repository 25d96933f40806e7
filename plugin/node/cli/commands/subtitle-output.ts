import { Option } from 'commander';
import { DoukiError } from '../../../core/util/errors.ts';
import { writeWhole } from '../../files/write.ts';
import { print, reportWritten, wrote } from '../terminal/output.ts';
import { type CommonFlags, nonEmpty, outputOption } from './options.ts';

// Where `convert` and `merge` write.

export interface SubtitleOutputFlags extends CommonFlags {
  output: string;
  format?: string;
}

const STDOUT = '-';

export const subtitleOutputOption = () =>
  outputOption('file', `.ass, .srt, .vtt or .lrc file, or ${STDOUT} for stdout`)
    .argParser(nonEmpty)
    .makeOptionMandatory();
export const subtitleFormatOption = () =>
  new Option('--format <format>', "what to write (default: the output's extension)").choices([
    'ass',
    'srt',
    'vtt',
    'lrc',
  ]);

/** The format or file name that says what to write. */
export function targetOf({ output, format, json }: SubtitleOutputFlags): string {
  if (output !== STDOUT) return format ?? output;
  if (json) throw new DoukiError('invalid-argument', '--json and the subtitles cannot both go to stdout');
  return format ?? 'ass';
}

export async function writeSubtitleOutput(
  content: string | Uint8Array,
  details: object,
  flags: SubtitleOutputFlags,
): Promise<void> {
  if (flags.output === STDOUT) {
    print([]);
    process.stdout.write(content);
    return;
  }
  await writeWhole(flags.output, content, flags);
  reportWritten(flags, { file: flags.output, ...details }, [wrote(flags.output)]);
}
