import { DoukiError } from '../util/errors.ts';
import { editInPlace } from './encoding/edit-in-place.ts';
import { shiftScript } from './formats/ass.ts';
import { formatNamed } from './formats/built-in.ts';
import { moveCue } from './karaoke.ts';
import { readSource, sourceOf, type ReadOptions, type SourceOptions } from './read.ts';
import { liftedClockOf, readOnClock } from './running-clock.ts';
import { belowZeroWarning, formatTimestamp, shiftMilliseconds, VTT_TIME } from './timestamp.ts';
import type { PlainCue, SubtitleWarning, Warn } from './types.ts';
import { collectWarnings } from './warnings.ts';
import { writeSubtitles } from './write.ts';

export interface ConvertOptions extends ReadOptions {
  /** The format to write: `ass`, `srt`, `vtt`, `lrc`, or a file name that ends in one of those. */
  to: string;
  /**
   * Seconds to add to every time; times stop at zero. If the format stays the same, only the times change: the file
   * keeps its encoding, byte-order mark and line endings. Otherwise the output is UTF-8 with `\n` line endings.
   */
  shift?: number;
}

export interface ConvertResult {
  data: Uint8Array;
  /** The name of the format that was read. */
  format: string;
  /** The encoding that was read. */
  encoding: string;
  warnings: SubtitleWarning[];
}

/** A thousand hours. A time much later than that could not be read back. */
const MAX_SHIFT = 3_600_000;

/** Converts a subtitle file to another format, shifts its times, or both. */
export function convertSubtitles(input: Uint8Array, options: ConvertOptions): ConvertResult {
  const { to, shift } = options;
  if (shift !== undefined && !(Math.abs(shift) <= MAX_SHIFT)) {
    throw new DoukiError('invalid-argument', `the shift must be a number of seconds, at most ${MAX_SHIFT}: ${shift}`);
  }
  const source = sourceOf(typeof input === 'string' ? new TextEncoder().encode(input) : input, options);
  // A shift may bring back the lines that lie below zero, so for one they are read this many seconds later.
  let lift = 0;
  const readerFor: SourceOptions['readerFor'] =
    (reader) =>
    (...args) => {
      const { content, clock } = readOnClock(reader, args, liftedClockOf);
      lift = clock.lift;
      return content;
    };
  const { read } = readSource(source, shift ? { ...options, readerFor } : options);
  const { script, cues, format, encoding, warnings: readWarnings } = read;
  const { warnings, warn } = collectWarnings();
  const target = formatNamed(to, options);
  const shiftText = target?.name === format ? target.shift?.bind(target) : undefined;

  let data: Uint8Array;
  if (shift !== undefined && shiftText) {
    data = editInPlace(source.bytes, encoding, (text) => shiftText(text, shift, warn));
  } else {
    // The script's lines need not be those of the file, so its warnings go without line numbers.
    const moved = cues
      ? shiftPlainCues(cues, (shift ?? 0) - lift, warn)
      : shiftScript(script, (shift ?? 0) - lift, (message) => warn(message));
    data = new TextEncoder().encode(writeSubtitles(moved, to, options));
  }
  return { data, format, encoding, warnings: [...readWarnings, ...warnings] };
}

function shiftPlainCues(cues: readonly PlainCue[], seconds: number, warn: Warn): PlainCue[] {
  const by = shiftMilliseconds(seconds, VTT_TIME) / 1000;
  return cues.flatMap((cue) => {
    const [start, end] = [cue.start + by, cue.end + by];
    const warning = belowZeroWarning(start, end);
    if (warning) warn(`at ${formatTimestamp(cue.start * 1000, VTT_TIME)}: ${warning}`);
    return start < 0 && end <= 0 ? [] : moveCue(cue, (time) => Math.max(0, time + by));
  });
}
