// MicroDVD, and MPL2, which was modelled on it: a cue is one line, with two numbers in front and `|` between its rows.
import { spansText } from '../cue-spans.ts';
import type { CueInput, CueSpan, Warn } from '../types.ts';
import { readMarkup } from './inline-markup.ts';
import { checkPlainLimits, closeCues, filledLines, warnUntimed, type Format } from './reader.ts';

const FRAMES = /^[ \t]{0,16}\{(-?\d{1,9})\}\{(-?\d{0,9})\}(.*)/m;
const TENTHS = /^[ \t]{0,16}\[(-?\d{1,9})\]\[(-?\d{0,9})\](.*)/m;
const DEFAULTS = /^\s*\{DEFAULT\}(?:\{\})?(.*)/i;
/** A control code holds for its row, or in upper case for the rest of the cue. */
const CODE = /\{([ycfspoh]):([^{}]{0,64})\}/gi;
/** Film as NTSC has it: the rate of most releases that MicroDVD files were made for. */
export const USUAL_FRAME_RATE = 24000 / 1001;

type Look = Omit<CueSpan, 'text'>;

export const microdvd: Format = {
  name: 'microdvd',
  extensions: ['sub'],
  detect: (text) => FRAMES.test(text),
  read(text, warn, { frameRate }) {
    const cues = readCues(text, FRAMES, warn);
    const own = rateIn(cues.at(0));
    const rate = frameRate ?? own;
    if (!rate) {
      warn(
        'the file counts frames and gives no rate, so 23.976 a second is assumed: to change that, convert it with --fps, or add a first line such as {1}{1}25',
      );
    }
    return inSeconds(cues.slice(own === undefined ? 0 : 1), rate || USUAL_FRAME_RATE);
  },
};

/** By convention, a first cue such as `{1}{1}25.000` states the rate. */
function rateIn(first?: CueInput): number | undefined {
  const stated = first && first.start <= 1 && /^\d{1,3}(?:[.,]\d+)?(?: ?fps)?$/i.exec(first.text.trim());
  const isRate = stated && (first.end <= 1 || /[.,]/.test(stated[0]) || first.end === Infinity);
  return isRate ? parseFloat(stated[0].replace(',', '.')) : undefined;
}

/** The rate that a MicroDVD file states, if any, and the frame at which its last cue starts. */
export function framesOf(text: string): { rate?: number; last: number } {
  const cues = readCues(text, FRAMES, () => {});
  return { rate: rateIn(cues.at(0)) || undefined, last: cues.at(-1)?.start ?? 0 };
}

export const mpl2: Format = {
  name: 'mpl2',
  extensions: ['mpl'],
  detect: (text) => TENTHS.test(text),
  read: (text, warn) => inSeconds(readCues(text, TENTHS, warn), 10),
};

/** The cues stay in the file's order, which shows where a joined file's clock starts again. */
function inSeconds(cues: readonly CueInput[], perSecond: number): CueInput[] {
  const seconds = (count: number) => Math.round((count * 1000) / perSecond) / 1000;
  const timed = cues.map((cue) => ({ ...cue, start: seconds(cue.start), end: seconds(cue.end) }));
  const closed = closeCues(timed.map(({ start, end }, index) => ({ start, end, text: '', index })));
  for (const { index, end } of closed) timed[index].end = end;
  return timed;
}

/** Cues timed in the file's own units. An empty end is `Infinity`. */
function readCues(text: string, pattern: RegExp, warn: Warn): CueInput[] {
  checkPlainLimits(text, /[<|]|\{\D/g);
  const cues: CueInput[] = [];
  const defaults: Look = {};
  for (const line of filledLines(text)) {
    const [, start, end, body] = pattern.exec(line.text) ?? [];
    const codes = DEFAULTS.exec(line.text)?.[1];
    if (codes !== undefined) applyCodes(codes, defaults, defaults);
    else if (body === undefined) warnUntimed(line, warn);
    else cues.push({ start: +start, end: end ? +end : Infinity, ...readRows(body, { ...defaults }) });
  }
  return cues;
}

function readRows(body: string, ofCue: Look): Pick<CueInput, 'text' | 'spans' | 'alignment'> {
  let alignment = /\{P:0\}/.test(body) ? 8 : undefined;
  const spans = body.split('|').flatMap((row, i) => {
    const ofRow: Look = {};
    const [, slash, markup] = /^(\s*\/)?(.*)/s.exec(applyCodes(row, ofRow, ofCue)) ?? [];
    const look = { ...ofCue, ...ofRow, ...(slash && { italic: true }) };
    const read = readMarkup(slash ? markup.replace(/\/$/, '') : markup, 'srt');
    alignment ??= read.alignment;
    const rowSpans = read.spans.map((span) => ({ ...look, ...span, color: span.color ?? look.color }));
    return i ? [{ text: '\n' }, ...rowSpans] : rowSpans;
  });
  return { text: spansText(spans), spans, alignment };
}

/** Sets the looks by a row's control codes, and returns it without them. Fonts, sizes and coordinates are not kept. */
function applyCodes(row: string, ofRow: Look, ofCue: Look): string {
  return row.replace(CODE, (_, letter: string, value: string) => {
    const look = letter < 'a' ? ofCue : ofRow;
    const bgr = /^\$?([\da-f]{2})([\da-f]{2})([\da-f]{2})$/.exec(value.trim().toLowerCase());
    if (/c/i.test(letter) && bgr) look.color = `#${bgr[3]}${bgr[2]}${bgr[1]}`;
    for (const emphasis of /y/i.test(letter) ? (['italic', 'bold', 'underline'] as const) : []) {
      if (value.toLowerCase().includes(emphasis[0])) look[emphasis] = true;
    }
    return '';
  });
}
