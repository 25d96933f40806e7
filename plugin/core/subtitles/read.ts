import { DoukiError, toDoukiError } from '../util/errors.ts';
import { unpack, type Unpacked, type UnpackOptions } from './archives/unpack.ts';
import { assLines } from './ass/lines.ts';
import { binaryKind, NOT_TEXT } from './binary-kinds.ts';
import { completeCue } from './cue-spans.ts';
import { decodeText } from './encoding/decode-text.ts';
import { allFormats, type FormatOptions } from './formats/built-in.ts';
import type { CueTrack, Format } from './formats/reader.ts';
import { moveCue } from './karaoke.ts';
import { pickTrack } from './language.ts';
import { UNKNOWN_LANGUAGE } from '../util/language-tags.ts';
import { checkLimit, MAX_BYTES, MAX_LINE_LENGTH } from './limits.ts';
import { scriptFromCues } from './script-from-cues.ts';
import { textLines } from './text-lines.ts';
import type { CueInput, PlainCue, ScriptTrack, SubtitleWarning, Warn } from './types.ts';
import { collectWarnings, listNames, quote } from './warnings.ts';

export interface ReadOptions extends FormatOptions {
  /** The file's name or URL, for error messages. The format is told from the content. */
  name?: string;
  /**
   * The encoding, such as `windows-1251` or `shift_jis`, for a file with no byte-order mark.
   * By default it is detected, and a file that could be in several is refused.
   */
  encoding?: string;
  /** Which to read where a file or an archive has several languages: a BCP 47 tag, or a SAMI class. */
  language?: string;
  /** Frames a second, for MicroDVD. By default the rate in the file's first line, or else 23.976 with a warning. */
  frameRate?: number;
}

export interface ReadResult {
  /** The subtitles as ASS. */
  script: string;
  /** From a format without typesetting, the cues as they were read: to the millisecond, where ASS has hundredths. */
  cues?: PlainCue[];
  /** The name of the format that was read. */
  format: string;
  /** The encoding that was read; `utf-8` for a string. */
  encoding: string;
  /** The language of what was read, where the file tells its languages apart. */
  language?: string;
  /** From a ZIP, the path of the file that was read. */
  entry?: string;
  warnings: SubtitleWarning[];
}

/** What only our own callers ask of a read. */
export interface SourceOptions extends ReadOptions {
  /** Whether a file's other languages are wanted too. */
  everyLanguage?: boolean;
  /** Gives the reader to use in place of a format's own. */
  readerFor?(format: Format): Format['read'];
}

/** A timestamp has at most four digits of hours. */
const MAX_SECONDS = 10_000 * 3600;

/**
 * Reads text subtitles or lyrics, bare or in a ZIP or gzip file. A bad cue is skipped with a warning; a file with no
 * good one is an error.
 */
export function readSubtitles(input: Uint8Array | string, options: ReadOptions = {}): ReadResult {
  return readSource(typeof input === 'string' ? { text: input, warnings: [] } : sourceOf(input, options), options).read;
}

/** A subtitle file, out of its archive if it was in one. */
export type Source = Unpacked & { warnings: SubtitleWarning[] };

export function sourceOf(input: Uint8Array, options: ReadOptions & UnpackOptions): Source {
  try {
    if (!ArrayBuffer.isView(input))
      throw new DoukiError('invalid-argument', 'subtitles must be a Uint8Array or a string');
    const { warnings, warn } = collectWarnings();
    return { ...unpack(input, options, (content) => isSubtitles(content, options), warn), warnings };
  } catch (error) {
    throw toDoukiError(error, 'invalid-subtitles', options.name);
  }
}

function isSubtitles(bytes: Uint8Array, options: FormatOptions): boolean {
  const kind = binaryKind(bytes);
  if (kind) return kind === 'matroska';
  // Any code page shows the times, and only the chosen file's faults matter.
  const { text } = decodeText(bytes.subarray(0, 65536), 'windows-1252', () => {});
  return allFormats(options).some((format) => format.detect(clean(text)));
}

/** As `readSubtitles`. With `everyLanguage`, those that were not picked come as `others`, in place of a warning. */
export function readSource(
  source: Source | { text: string; entry?: undefined; warnings: SubtitleWarning[] },
  options: SourceOptions,
): { read: ReadResult; others: ScriptTrack[]; hasChoice: boolean } {
  const { entry } = source;
  try {
    const { warnings, warn } = collectWarnings();
    const { content, ...found } = parse('text' in source ? source.text : source.bytes, options, warn);
    const tracks =
      typeof content === 'string' ? [] : Array.isArray(content) ? [{ name: '', cues: content }] : content.tracks;
    const [track, ...rest] = pickedFirst(tracks, options, warn);
    const cues = track && usableCues(track.cues, warn);
    const script = cues?.length ? scriptFromCues(cues) : typeof content === 'string' && hasEvents(content) && content;
    if (!script) {
      const first = warnings.find(({ line }) => line);
      const cause = first ? ` (line ${first.line}: ${first.message})` : '';
      throw new DoukiError(
        'invalid-subtitles',
        `no cue can be read from this ${found.format.toUpperCase()} file${cause}`,
      );
    }
    const others = options.everyLanguage
      ? rest.map(({ language = UNKNOWN_LANGUAGE, cues }) => ({
          language,
          script: scriptFromCues(usableCues(cues, warn)),
        }))
      : [];
    const optional = {
      ...(cues && { cues }),
      ...(track?.language && { language: track.language }),
      ...(entry && { entry }),
    };
    return {
      read: { script, ...found, ...optional, warnings: [...source.warnings, ...warnings] },
      others,
      hasChoice: rest.length > 0,
    };
  } catch (error) {
    throw toDoukiError(error, 'invalid-subtitles', [options.name, entry].filter(Boolean).join(', ') || undefined);
  }
}

function parse(input: Uint8Array | string, options: SourceOptions, warn: Warn) {
  const { frameRate } = options;
  if (frameRate !== undefined && !(frameRate >= 1 && frameRate <= 1000)) {
    throw new DoukiError('invalid-argument', `the frame rate must be a number from 1 to 1000: ${frameRate}`);
  }
  const kind = typeof input === 'string' ? undefined : binaryKind(input);
  if (kind && !options.formats?.length) throw new DoukiError('invalid-subtitles', NOT_TEXT[kind]);
  checkLimit(input.length, MAX_BYTES, 'bytes');
  const decoded =
    typeof input === 'string' ? { text: input, encoding: 'utf-8' } : decodeText(input, options.encoding, warn);
  const text = clean(decoded.text);
  const format = allFormats(options).find((candidate) => candidate.detect(text));
  if (!format) {
    const unknown = 'this is not ASS, SSA, SRT, WebVTT, TTML, LRC or another known format, or it has no cues';
    throw new DoukiError('invalid-subtitles', kind ? NOT_TEXT[kind] : text.trim() ? unknown : 'the file is empty');
  }
  const read = options.readerFor?.(format) ?? format.read.bind(format);
  return { content: read(text, warn, { frameRate }), format: format.name, encoding: decoded.encoding };
}

/** A file's languages, with the one that was asked for in front. */
function pickedFirst(
  tracks: readonly CueTrack[],
  { language, everyLanguage }: SourceOptions,
  warn: Warn,
): readonly CueTrack[] {
  if (tracks.length < 2) return tracks;
  const tagged = tracks.map((track) => ({ track, language: track.language ?? UNKNOWN_LANGUAGE }));
  const picked =
    tracks.find(({ name }) => name === language?.toUpperCase()) ?? pickTrack(tagged, language)?.track ?? tracks[0];
  const rest = tracks.filter((track) => track !== picked);
  if (!everyLanguage) {
    const [own, ...others] = [picked, ...rest].map(
      (track) => track.name + (track.language ? ` (${track.language})` : ''),
    );
    warn(
      `of the ${tracks.length} languages in this file, ${quote(own)} is read; name a language to use ${listNames(others)}`,
    );
  }
  return [picked, ...rest];
}

/** Byte-order marks also turn up in the middle of files that were joined, and DOS tools leave marks at the end. */
function clean(text: string): string {
  const lines = Array.from(textLines(text), (line) => line.text.replace(/^\ufeff+|\0+/g, '').replaceAll('\x1a', ''));
  return lines.join('\n') + (/[\r\n]/.test(text.slice(-1)) ? '\n' : '');
}

function hasEvents(script: string): boolean {
  for (const { kind } of assLines(script)) if (kind === 'dialogue' || kind === 'comment') return true;
  return false;
}

function usableCues(cues: readonly CueInput[], warn: Warn): PlainCue[] {
  const usable: PlainCue[] = [];
  for (const cue of cues) {
    const { start, end, text } = cue;
    checkLimit(text.length, MAX_LINE_LENGTH, 'characters in a cue');
    if (!(end >= start && end < MAX_SECONDS) || (start < 0 && end <= 0)) {
      warn(`skipped a cue from ${start} to ${end} seconds`);
      continue;
    }
    if (start < 0) warn(`the cue ${quote(text.trim())} starts before zero, so it starts at zero`);
    usable.push(completeCue(start < 0 ? moveCue(cue, (time) => Math.max(0, time)) : cue));
  }
  return usable.filter((cue) => cue.text);
}
