// What SRT and WebVTT share: a line of two times around an arrow, then the cue's text.
import { checkLimit, MAX_CUES, MAX_LINE_LENGTH } from '../limits.ts';
import { applyEdits, textLines, type TextEdit, type TextLine } from '../text-lines.ts';
import {
  belowZeroWarning,
  formatTimestamp,
  parseSignedTimestamp,
  parseTimestamp,
  shiftMilliseconds,
} from '../timestamp.ts';
import { timestampStyle, type TimestampStyle } from '../timestamp.ts';
import type { Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { checkPlainLimits } from './reader.ts';

/** Word processors turn the arrow's hyphens into a dash, which a shift sees as the byte 96 or 97 in windows-1252. */
const ARROW = String.raw`\s{0,16}(?:-{1,3} ?|[–—\x96\x97])>\s{0,16}`;
const TIME = String.raw`-?\d(?:\d|[:.,]-?){2,24}`;
const TIMING = new RegExp(String.raw`^(\s{0,16})(${TIME})(${ARROW})(${TIME})(?=\s|$)`);
const ANY_TIMING = new RegExp(String.raw`^[^\S\n]{0,16}${TIME}${ARROW}-?\d+:\d`, 'm');
/** A line that was meant to be a timing line, readable or not. */
const MEANT_AS_TIMING =
  /^\s{0,16}\S{0,24}:\S{0,24}\s{0,16}-->|-->\s{0,16}\d{1,4}:\d|^\s{0,16}\d+:\d+:\d+[.,]\d\P{L}{0,40}$/u;

export interface CueBlock {
  /** Seconds. */
  start: number;
  end: number;
  /** What follows the times on their line. */
  settings: string;
  /** Every line up to the next cue, empty ones too, without that cue's number. */
  lines: TextLine[];
  /** The number of the line that has the times. */
  lineNumber: number;
  /** The two times as they are written. */
  stamps: [Stamp, Stamp];
  /** Where it is in the text, from its number up to the next cue's. */
  span: { start: number; end: number };
  /** A line that stands alone just above the times. */
  identifier?: TextLine;
}

interface Stamp extends TextEdit {
  time: number;
}

export function hasTimingLine(text: string): boolean {
  return ANY_TIMING.test(text);
}

/** Finds cues by their timing lines alone, so that missing numbers and missing or extra empty lines do no harm. */
export function cueBlocks(text: string, warn: Warn): CueBlock[] {
  const blocks: CueBlock[] = [];
  for (const block of timedBlocks(text, warn)) {
    if (block.end < block.start) warn('skipped a cue that ends before it starts', block.lineNumber);
    else blocks.push(block);
  }
  return blocks;
}

/** Every block whose times can be read. Its `lines` and `span` are complete once the next one has been asked for. */
export function* timedBlocks(text: string, warn: Warn): Generator<CueBlock> {
  checkPlainLimits(text);
  const readStamps = stampReader(text);
  let cues = 0;
  let span = { start: 0, end: 0 };
  let lines: TextLine[] = [];
  let numbered = false;

  for (const line of textLines(text)) {
    const stamps = readStamps(line);
    const underNumber = isNumber(lines.at(-1)) && !lines.at(-2)?.text.trim() && (lines.length > 1 || !cues);
    if (!stamps && !MEANT_AS_TIMING.test(line.text) && !(underNumber && /-->|^\s*\d+:\d+:/.test(line.text))) {
      checkLimit(line.offset - (lines[0] ?? line).offset, MAX_LINE_LENGTH, 'characters in a cue');
      lines.push(line);
      continue;
    }
    // A number just above is this cue's, unless it is all that the last cue says or the file has no numbers.
    const last = lines.findLastIndex((above) => above.text.trim());
    const identifier = lines.at(-1)?.text && lines.at(-2)?.text === '' ? lines.at(-1) : undefined;
    span.end = line.offset;
    if (isNumber(lines[last]) && (!cues || (numbered && last > 0) || underNumber)) {
      numbered = true;
      span.end = lines[last].offset;
      lines.length = last;
    }

    lines = [];
    span = { start: span.end, end: text.length };
    if (!stamps) warn(`skipped a cue whose times cannot be read: ${quote(line.text.trim())}`, line.number);
    else {
      const [start, end] = stamps.map(({ time }) => time / 1000);
      if (end >= start) checkLimit(++cues, MAX_CUES, 'cues');
      const settings = line.text.slice(stamps[1].end - line.offset);
      yield { start, end, settings, lines, lineNumber: line.number, stamps, span, identifier };
    }
  }
}

const isNumber = (line?: TextLine) => /^\d+$/.test(line?.text.trim() ?? '');

function stampReader(text: string): (line: TextLine) => [Stamp, Stamp] | undefined {
  // Among three-digit milliseconds, `,1000` is a rounding that was never carried. Among four digits it is a tenth.
  const carries = /:\d\d[.,]\d{3}\s/.test(text) && !/:\d\d[.,](?!1000)\d{4}\s/.test(text);
  const stamp = (spelling: string, start: number): Stamp | undefined => {
    const time = parseSignedTimestamp(spelling);
    if (time === undefined) return undefined;
    const carry = carries && /[.,]1000$/.test(spelling);
    return {
      start,
      end: start + spelling.length,
      text: (carry ? spelling.slice(0, -1) : spelling).replaceAll('-', ''),
      time: carry ? time + 900 : time,
    };
  };
  return ({ text: line, offset }) => {
    const [, indent, from, arrow, to] = TIMING.exec(line) ?? [];
    if (!to) return undefined;
    const start = stamp(from, offset + indent.length);
    const end = start && stamp(to, start.end + arrow.length);
    return start && end && [start, end];
  };
}

/** Shifts the timing lines, and with `inline` the `<00:01.000>` stamps in the text too. */
export function shiftCues(text: string, seconds: number, warn: Warn, usual: TimestampStyle, inline = false): string {
  const by = shiftMilliseconds(seconds, usual);
  if (!by) return text;
  const readStamps = stampReader(text);
  const stamps: Stamp[] = [];

  for (const line of textLines(text)) {
    const pair = readStamps(line);
    if (pair) {
      const warning = belowZeroWarning(pair[0].time + by, pair[1].time + by);
      if (warning) warn(warning, line.number);
      stamps.push(...pair);
    } else if (inline) stamps.push(...inlineStamps(line));
  }
  const restamp = restamper(stamps, usual);
  return applyEdits(
    text,
    stamps.map((stamp) => restamp(stamp, stamp.time + by)),
  );
}

/** The `<00:01.000>` stamps in a line of WebVTT. */
export function inlineStamps({ text, offset }: TextLine): Stamp[] {
  return [...text.matchAll(/<([\d:]{4,12}\.\d{3})>/g)].flatMap(({ 1: spelling, index }) => {
    const [time, start] = [parseTimestamp(spelling), offset + index + 1];
    return time === undefined ? [] : { start, end: start + spelling.length, text: spelling, time };
  });
}

/** Gives the edit that puts another time in place of a stamp, spelled as the file's `stamps` are. */
export function restamper(stamps: readonly Stamp[], usual: TimestampStyle) {
  // In a file that leaves out hours where it can, a time that drops below the hour loses them again.
  const omitsHours = stamps.some((stamp) => !timestampStyle(stamp.text, usual).hourDigits);
  return (stamp: Stamp, milliseconds: number): TextEdit => {
    const style = timestampStyle(stamp.text, usual);
    if (omitsHours && stamp.time >= 3_600_000) style.hourDigits = 0;
    return { ...stamp, text: formatTimestamp(milliseconds, style) };
  };
}
