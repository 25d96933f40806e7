// The one way in for a file that a user hands over: text, an archive or an .mks file. Matroska makes it asynchronous.
import { languageInName } from '../season/names/name-tags.ts';
import { DoukiError, toDoukiError } from '../util/errors.ts';
import { fileNameOf } from '../util/file-names.ts';
import { binaryKind } from './binary-kinds.ts';
import { readMatroskaSubtitles } from './embedded/read.ts';
import { readSource, sourceOf, type ReadResult, type Source, type SourceOptions } from './read.ts';
import { canonicalLanguage, UNKNOWN_LANGUAGE } from '../util/language-tags.ts';
import { chooseSubtitles } from './tracks/subtitles.ts';
import type { FontFile, ScriptTrack } from './types.ts';
import { oneLine } from './warnings.ts';

export interface OpenOptions extends SourceOptions {
  /** The name of the media that the subtitles are for, to choose its episode from a ZIP. */
  media?: string;
  /** The file's name, where `name` is left out so that errors do not repeat it. */
  fileName?: string;
}

export interface OpenedFile extends ReadResult {
  /** The text file that was read: out of its archive, or made of a track. */
  bytes: Uint8Array;
  /** Whether it had to be taken out of something. */
  wasPacked: boolean;
  /** By the file's name or its content. */
  language: string;
  others: ScriptTrack[];
  /** Those attached to an .mks file. */
  fonts: FontFile[];
}

export async function openSubtitles(input: Uint8Array, options: OpenOptions = {}): Promise<OpenedFile> {
  const inName = languageInName(fileNameOf(options.fileName ?? options.name ?? '').replace(/\.gz$/i, ''));
  const reading = { ...options, language: options.language ?? inName };
  const source = sourceOf(input, reading);
  const named = languageInName(source.entry ?? '') ?? inName;
  if (binaryKind(source.bytes) === 'matroska') return openMatroska(source, reading, named);

  const { read, others, hasChoice } = readSource(source, reading);
  // In a file of one language, the class is often an editor's default, so its name knows better.
  const language = (hasChoice ? read.language : (named ?? read.language)) ?? UNKNOWN_LANGUAGE;
  return { ...read, bytes: source.bytes, wasPacked: source.bytes !== input, language, others, fonts: [] };
}

async function openMatroska({ bytes, ...source }: Source, options: OpenOptions, named?: string): Promise<OpenedFile> {
  const file = {
    size: bytes.length,
    read: async (start: number, end: number) => Uint8Array.from(bytes.subarray(start, end)),
  };
  const {
    tracks,
    fonts,
    warnings: faults,
  } = await readMatroskaSubtitles(file).catch((error: unknown) => {
    throw toDoukiError(error, 'invalid-subtitles', options.name);
  });
  const track = chooseSubtitles(tracks, options.language);
  if (!track) {
    const cause = ['this file has no text subtitles', ...faults.slice(0, 1)].join('. ');
    throw new DoukiError('invalid-subtitles', cause, { url: options.name });
  }
  const tagOf = ({ language }: ScriptTrack) => canonicalLanguage(language) ?? UNKNOWN_LANGUAGE;
  const warnings = [...source.warnings, ...faults.map((message) => ({ message }))];
  if (tracks.length > 1) {
    const title = track.label ? ` "${oneLine(track.label)}"` : '';
    warnings.push({
      message: `of the ${tracks.length} text tracks in this file, the ${tagOf(track)} track${title} is read`,
    });
  }
  const text = new TextEncoder().encode(track.script);
  const { read } = readSource({ ...source, bytes: text, warnings }, { name: options.name });
  const language = (tracks.length > 1 ? undefined : named) ?? tagOf(track);
  return { ...read, bytes: text, wasPacked: true, language, others: [], fonts };
}
