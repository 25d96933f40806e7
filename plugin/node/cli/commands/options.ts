import { existsSync } from 'node:fs';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { TrackChoice } from '../../ffmpeg/tracks.ts';
import type { SubtitleFile } from '../../jobs/read-tracks.ts';
import { canonicalLanguage } from '../../../core/util/language-tags.ts';
import type { ReportFlags } from '../terminal/output.ts';
import { parseTime } from '../../time.ts';

// Flags that several commands share, and the readers of their values.

/** The flags that any command may have. */
export interface CommonFlags extends ReportFlags {
  dataDir?: string;
  force?: boolean;
  output?: string;
  encoding?: string;
}

function refuse(message: string): never {
  throw new InvalidArgumentError(message);
}

export const time = (text: string): number => parseTime(text) ?? refuse('Give seconds (90.5) or a time (1:30.5).');

/** A positive number, or a ratio such as 24000/1001. */
const ratio = (advice: string) => (text: string) => {
  const [above, below = 1, ...rest] = text.replaceAll(',', '.').split('/').map(Number);
  return above / below > 0 && !rest.length ? above / below : refuse(advice);
};

export const frameRate = ratio('Give frames a second, such as 25 or 24000/1001.');

export const speed = ratio('Give a number or a ratio, such as 1.02 or 25/23.976.');

export const wholeNumber = (text: string): number =>
  /^\d+$/.test(text) ? Number(text) : refuse('Give a whole number.');

export const language = (text: string): string =>
  canonicalLanguage(text) ?? refuse('Give a language tag, such as en, pt-BR or ja-Latn.');

export const nonEmpty = (text: string): string => (text.trim() ? text : refuse('It must not be empty.'));

export const svgFile = (text: string): string =>
  /\.svg$/i.test(text) ? text : refuse('Give a name that ends in .svg.');

export const track = (text: string): TrackChoice =>
  /^\d+$/.test(text) ? Number(text) : canonicalLanguage(text) ? text : refuse('Give a number from 0, or a language.');

/** Reads `FILE` or `LANG=FILE`. A file whose own name looks like the latter is still a file. */
export function subtitleFile(text: string): SubtitleFile {
  const [, tag = '', file] = /^([\w-]+)=(.+)$/s.exec(text) ?? [];
  const language = canonicalLanguage(tag);
  return language && !existsSync(text) ? { file, language } : { file: text };
}

function label(text: string, labels = new Map<string, string>()): Map<string, string> {
  const [, tag, value] = /^(.+?)=(.+)$/s.exec(text) ?? refuse('Give LANG=TEXT, such as ja-Latn=Romaji.');
  return labels.set(language(tag), value);
}

/** Lets a flag be given many times. */
export const repeated =
  <Value>(read: (text: string) => Value) =>
  (text: string, earlier: Value[] = []): Value[] => [...earlier, read(text)];

export const outputOption = (value: string, description: string) =>
  new Option(`-o, --output <${value}>`, description).argParser((text) =>
    text === '-' ? refuse('Only convert and merge write to stdout.') : nonEmpty(text),
  );
export const forceOption = () => new Option('-f, --force', 'replace files that exist');
export const jsonOption = () => new Option('--json', 'report as JSON');
export const encodingOption = () =>
  new Option('--encoding <name>', 'text encoding of subtitle files, such as shift_jis (default: detected)');
export const audioTrackOption = () =>
  new Option('--audio-track <track>', 'number from 0, or language (default: the main one)').argParser(track);
export const subtitleTrackOption = (purpose: string) =>
  new Option('--subtitle-track <track>', `${purpose}: number from 0, or language`).argParser(track);
export const fontOption = () =>
  new Option('--font <path>', 'font file, or folder of fonts; repeatable').argParser(repeated(nonEmpty));
export const installedFontsOption = () => new Option('--no-installed-fonts', "take no font from this machine's own");
export const labelOption = () =>
  new Option('--label <lang=text>', "what a player's menu calls a track; repeatable").argParser(label);
export const toleranceOption = () =>
  new Option('--tolerance <seconds>', 'for pair: how far apart two lines may be timed').argParser(time);

/** Adds examples to a command's help. Each is a purpose and the arguments that serve it. */
export function withExamples(command: Command, ...examples: [purpose: string, args: string][]): Command {
  const lines = examples.map(([purpose, args]) => `  # ${purpose}\n  douki ${args}`);
  return command.addHelpText('after', `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.join('\n\n')}`);
}
