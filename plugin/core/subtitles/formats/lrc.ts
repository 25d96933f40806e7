// LRC has no specification. A line is `[mm:ss.xx]text` and lasts until the next stamp; the rest is convention.
import { spansText } from '../cue-spans.ts';
import { moveCue, sungCue, type Syllable } from '../karaoke.ts';
import { checkLimit, MAX_CUES, MAX_PLAIN_LENGTH } from '../limits.ts';
import type { CueInput, PlainCue, Warn } from '../types.ts';
import { checkPlainLimits, closeCues, filledLines, warnUntimed, type Format } from './reader.ts';

const TIME = String.raw`-?\d{1,4}:\d{1,2}(?::\d{1,3})?(?:[.,]\d{1,6})?`;
/** A line's stamp is in square brackets. A word's is in either kind. */
const STAMP = new RegExp(String.raw`[[<] ?(${TIME}) ?[\]>]`, 'g');
const STAMPED_LINE = new RegExp(String.raw`^[ \t]{0,16}\[ ?${TIME} ?\]`, 'm');
/** Such as `[ar:Artist]`, or a comment. */
const ID_TAG = /^\s*\[(?:#|[a-z][\w -]{0,31}:).*\]\s*$/i;
const OFFSET_TAG = /\[offset: *([+-]?\d{1,9})(?:\.\d*)? *\]/i;
/** Background vocals, which have word stamps only. */
const BACKGROUND = /^\s*\[bg:(.*)\]\s*$/i;
/** Who sings: Walaoke's male, female and duet, or a numbered voice. */
const SINGER = /^\s{0,16}([MFD]|v\d{1,4}):(?: |$)/;
/** Seconds. Lines are never this close on average, so `[00:01:23]` then has hours and not hundredths. A judgement. */
const MIN_MEAN_GAP = 0.5;

/** A stamp and the text up to the next. */
interface Piece {
  time: number;
  text: string;
  isSquare: boolean;
}

/** A line at one of its stamps. Its last word, like the line, ends at `Infinity` unless a stamp closes it. */
interface Line extends CueInput {
  words: Syllable[];
  isSung: boolean;
}

export const lrc: Format = {
  name: 'lrc',
  extensions: ['lrc'],
  detect: (text) => STAMPED_LINE.test(text),
  read(text, warn) {
    // A positive offset makes the lyrics come sooner.
    const offset = Number(OFFSET_TAG.exec(text)?.[1] ?? 0) / 1000;
    const cues = joinTranslations(closeCues(readLines(text, warn)).filter(({ words }) => words.length));
    return cues.map((cue) => moveCue(cue, (time) => Math.round((time - offset) * 1000) / 1000));
  },
  write: ({ cues }) => formatLrc(cues),
  shift(text, seconds, warn) {
    const read = timeReader(text);
    let belowZero = 0;
    const shifted = text.replace(STAMP, (stamp, time: string) => {
      const moved = read(time) + seconds;
      if (moved < 0) belowZero++;
      return seconds ? stamp.replace(time, formatTime(moved, /[.,:]\d{3}/.test(time) ? 3 : 2)) : stamp;
    });
    if (belowZero) warn(`the shift moves ${belowZero} of the stamps before zero, so they are at zero`);
    return shifted;
  },
};

function timeReader(text: string): (time: string) => number {
  const read = (time: string, hasHours: boolean) => {
    const fields = time.replace('-', '').replace(',', '.').split(':');
    if (fields.length === 3 && !hasHours && !fields[2].includes('.')) fields.splice(1, 2, `${fields[1]}.${fields[2]}`);
    return fields.reduce((sum, field) => sum * 60 + +field, 0) * (time.startsWith('-') ? -1 : 1);
  };
  const stamps = [...new Set(text.match(new RegExp(STAMPED_LINE, 'gm')))].map((stamp) => stamp.replace(/[[\]\s]/g, ''));
  const hasHours =
    stamps.length > 1 &&
    stamps.every((stamp) => /^\d+:\d\d:[0-5]\d$/.test(stamp)) &&
    Math.abs(read(stamps[stamps.length - 1], false) - read(stamps[0], false)) < MIN_MEAN_GAP * (stamps.length - 1);
  return (time) => read(time, hasHours);
}

function readLines(text: string, warn: Warn): Line[] {
  checkPlainLimits(text, /[[<]/g);
  const readTime = timeReader(text);
  const lines: Line[] = [];
  let [characters, syllables] = [0, 0];

  for (const row of filledLines(text)) {
    const body = BACKGROUND.exec(row.text)?.[1] ?? row.text;
    const stamps = [...body.matchAll(STAMP)];
    const before = body.slice(0, stamps[0]?.index);
    if (!stamps.length || (before.trim() && !ID_TAG.test(before))) {
      if (!ID_TAG.test(row.text)) warnUntimed(row, warn);
      continue;
    }
    const pieces = stamps.map(({ 0: stamp, 1: time, index }, i) => ({
      time: readTime(time),
      text: body.slice(index + stamp.length, stamps[i + 1]?.index).replace(/([[<])\u2060/g, '$1'),
      isSquare: stamp.startsWith('['),
    }));
    const { starts, line } = readLine(pieces);
    checkLimit((characters += starts.length * line.text.length), MAX_PLAIN_LENGTH, 'characters');
    checkLimit((syllables += starts.length * line.words.length), MAX_CUES, 'syllables');
    for (const start of starts) {
      const by = start - line.start;
      const words = line.words.map((word) => ({ ...word, start: word.start + by, end: word.end + by }));
      lines.push({ ...line, start, end: line.end + by, words });
    }
  }
  return lines;
}

/** A row of the file: each time at which it is sung, and the line as it is sung at one of them. */
function readLine(pieces: Piece[]): { starts: number[]; line: Line } {
  let count = 1;
  while (pieces[count]?.isSquare && !pieces[count - 1].text.trim()) count++;
  const [heads, inner] = [pieces.slice(0, count), pieces.slice(count)];
  const last = heads[count - 1];
  // Where words have square stamps too, the last of those in front may be the first word's, and no repeat.
  const isFirstWord = count > 1 && inner[0]?.isSquare && heads.every(({ time }) => time <= inner[0].time);
  const starts = [...new Set((isFirstWord ? heads.slice(0, -1) : heads).map(({ time }) => time))];
  const ordered = starts.toSorted((a, b) => a - b);
  const start = ordered.findLast((time) => time <= inner[0]?.time) ?? ordered[0];

  const [prefix = '', speaker] = SINGER.exec(last.text) ?? [];
  const timed = [{ time: isFirstWord ? last.time : start, text: last.text.slice(prefix.length) }, ...inner];
  const words: Syllable[] = [];
  for (const [i, { time, text }] of timed.entries()) {
    const previous = words.at(-1);
    // Some tools put a space on both sides of each stamp.
    const own = previous?.text.endsWith(' ') ? text.trimStart() : text;
    if (own.trim()) words.push({ text: own, start: time, end: timed[i + 1]?.time ?? Infinity });
    else if (previous) previous.text += own;
  }
  const closing = words.at(-1)?.end ?? Infinity;
  const isSung = words.length > 1 || (words.length > 0 && (!last.isSquare || !timed[0].text.trim()));
  return {
    starts,
    line: { start, end: closing > start ? closing : Infinity, text: spansText(words), words, isSung, speaker },
  };
}

/** Lines on one stamp are a lyric and its translations, so they make one cue, unless each has its own word times. */
function joinTranslations(lines: readonly Line[]): CueInput[] {
  const cues: CueInput[] = [];
  let said = new Set<string>();
  for (const { words, isSung, ...line } of lines) {
    const last = cues.at(-1);
    if (last?.start !== line.start) said = new Set();
    if (said.has(line.text.trim())) continue;
    said.add(line.text.trim());
    if (last?.start === line.start && words.length === 1) {
      last.spans?.push({ text: `\n${line.text}` });
      last.text += `\n${line.text}`;
      continue;
    }
    // A line whose words run past the next stamp overlaps the next line.
    const lastStart = words[words.length - 1].start;
    const end = line.end > lastStart ? line.end : lastStart + 1;
    const syllables = words.map((word) => ({ ...word, end: Math.min(word.end, end) }));
    cues.push({
      ...line,
      ...(isSung ? sungCue(syllables, { start: line.start, end }) : { spans: [{ text: line.text }] }),
    });
  }
  return cues;
}

function formatTime(seconds: number, decimals = 2): string {
  const ticks = Math.max(0, Math.round(seconds * 10 ** decimals));
  const minutes = Math.floor(ticks / (60 * 10 ** decimals));
  const rest = (ticks / 10 ** decimals - minutes * 60).toFixed(decimals);
  return `${String(minutes).padStart(2, '0')}:${rest.padStart(decimals + 3, '0')}`;
}

/** Writes cues that are in order, under the ID tags of the LRC text `source`. Its offset is in the cues already. */
export function formatLrc(cues: readonly PlainCue[], source = ''): string {
  const rows = Array.from(filledLines(source), ({ text }) => text.trim()).filter(
    (row) => ID_TAG.test(row) && !OFFSET_TAG.test(row) && row.search(STAMP) < 0,
  );
  for (const [i, cue] of cues.entries()) {
    const singer = SINGER.test(`${cue.speaker}:`) ? `${cue.speaker}: ` : '';
    for (const [n, text] of wordStamps(cue).split('\n').entries()) {
      rows.push(`[${formatTime(cue.start)}]${n ? '' : singer}${text}`);
    }
    const next = cues[i + 1]?.start ?? Infinity;
    if (next > cue.end && formatTime(next) !== formatTime(cue.end)) rows.push(`[${formatTime(cue.end)}]`);
  }
  return rows.map((row) => `${row}\n`).join('');
}

function wordStamps({ start, spans }: PlainCue): string {
  const stamp = (offset?: number) => (offset === undefined ? '' : `<${formatTime(start + offset)}>`);
  return spans
    .map(({ text, karaoke }, i) => {
      const closing = stamp(karaoke?.end);
      // A word joiner keeps text that looks like a stamp from being read as one.
      const plain = text.replace(STAMP, (found) => `${found[0]}\u2060${found.slice(1)}`);
      return stamp(karaoke?.start) + plain + (closing === stamp(spans[i + 1]?.karaoke?.start) ? '' : closing);
    })
    .join('');
}
