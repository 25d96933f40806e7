import { DoukiError, toDoukiError } from '../errors.ts';
import { assLines } from './ass/lines.ts';
import { completeCue } from './cue-spans.ts';
import { decodeText } from './encoding/decode-text.ts';
import { allFormats, type FormatOptions } from './formats/built-in.ts';
import { checkLimit, MAX_BYTES, MAX_LINE_LENGTH } from './limits.ts';
import { scriptFromCues } from './script-from-cues.ts';
import { textLines } from './text-lines.ts';
import type { CueInput, PlainCue, SubtitleWarning, Warn } from './types.ts';
import { collectWarnings } from './warnings.ts';

export interface ReadOptions extends FormatOptions {
  /** The file's name or URL, for error messages. The format is told from the content. */
  name?: string;
  /**
   * The encoding, such as `windows-1251` or `shift_jis`, for a file with no byte-order mark.
   * By default it is detected, and a file that could be in several is refused.
   */
  encoding?: string;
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
  warnings: SubtitleWarning[];
}

/** A timestamp has at most four digits of hours. */
const MAX_SECONDS = 10_000 * 3600;

/** Reads ASS, SSA, SRT, WebVTT or TTML. A bad cue is skipped with a warning; a file with no good one is an error. */
export function readSubtitles(input: Uint8Array | string, options: ReadOptions = {}): ReadResult {
  try {
    return read(input, options);
  } catch (error) {
    throw toDoukiError(error, 'invalid-subtitles', options.name);
  }
}

function read(input: Uint8Array | string, options: ReadOptions): ReadResult {
  if (typeof input !== 'string' && !ArrayBuffer.isView(input)) {
    throw new DoukiError('invalid-argument', 'subtitles must be a Uint8Array or a string');
  }
  checkLimit(input.length, MAX_BYTES, 'bytes');
  const { warnings, warn } = collectWarnings();
  const decoded =
    typeof input === 'string' ? { text: input, encoding: 'utf-8' } : decodeText(input, options.encoding, warn);
  const text = clean(decoded.text);
  const format = allFormats(options).find((candidate) => candidate.detect(text));
  if (!format) {
    const cause = text.trim() ? 'this is not ASS, SSA, SRT, WebVTT or TTML, or it has no cues' : 'the file is empty';
    throw new DoukiError('invalid-subtitles', cause);
  }

  const content = format.read(text, warn);
  const found = { format: format.name, encoding: decoded.encoding, warnings };
  if (typeof content === 'string') {
    if (hasEvents(content)) return { script: content, ...found };
  } else {
    const cues = usableCues(content, warn);
    if (cues.length) return { script: scriptFromCues(cues), cues, ...found };
  }
  const first = warnings.find(({ line }) => line);
  const cause = first ? ` (line ${first.line}: ${first.message})` : '';
  throw new DoukiError('invalid-subtitles', `no cue can be read from this ${format.name.toUpperCase()} file${cause}`);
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
    checkLimit(cue.text.length, MAX_LINE_LENGTH, 'characters in a cue');
    if (cue.start >= 0 && cue.end >= cue.start && cue.end < MAX_SECONDS) usable.push(completeCue(cue));
    else warn(`skipped a cue from ${cue.start} to ${cue.end} seconds`);
  }
  return usable.filter((cue) => cue.text);
}
