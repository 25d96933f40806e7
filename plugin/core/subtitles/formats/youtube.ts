// YouTube's timed text. json3 and srv3 spell one model: events of text in windows, with pens for their looks.
import { parseJson } from '../../util/json.ts';
import { spansText } from '../cue-spans.ts';
import { checkLimit, MAX_CUES } from '../limits.ts';
import type { CueInput, CueSpan, Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { parseColor } from './colors.ts';
import { checkPlainLimits, closeCues, type Format } from './reader.ts';
import { childElements, parseXml, type XmlElement } from './xml.ts';

/** Values are as the file has them: numbers in JSON, strings in XML, and anything in a damaged file. */
interface TextEvent {
  /** Milliseconds. */
  start: unknown;
  duration: unknown;
  /** Automatic captions roll up through a window that was opened before. */
  window: unknown;
  /** Whether the text goes on from the window's last event. */
  appends: boolean;
  /** Per cent of the way down the picture. */
  height: unknown;
  spans: CueSpan[];
  line?: number;
}

type Pen = Partial<Record<'bold' | 'italic' | 'underline' | 'color' | 'ruby', unknown>>;

const isOn = (value: unknown) => value === 1 || value === '1' || value === true;
const numberOf = (value: unknown) =>
  typeof value === 'string' ? parseFloat(value) : typeof value === 'number' ? value : NaN;

export const json3: Format = {
  name: 'json3',
  extensions: ['json3'],
  detect: (text) => /^\s*\{/.test(text) && /"(?:wireMagic|tStartMs)"/.test(text),
  read(text, warn) {
    checkPlainLimits(text, /[[{]/g);
    const objects = (list: unknown) =>
      Array.isArray(list) ? list.map((item): Record<string, unknown> => Object(item)) : [];
    const file = Object(parseJson(text, 'the file', 'invalid-subtitles'));
    const positions = objects(file.wpWinPositions);
    const pens = objects(file.pens).map(({ bAttr, iAttr, uAttr, fcForeColor, rbRuby }): Pen => {
      const color = typeof fcForeColor === 'number' ? fcForeColor.toString(16).padStart(6, '0') : undefined;
      return { bold: bAttr, italic: iAttr, underline: uAttr, color, ruby: rbRuby };
    });
    const events = objects(file.events).map((event) => ({
      start: event.tStartMs ?? 0,
      duration: event.dDurationMs,
      window: event.wWinId,
      appends: isOn(event.aAppend),
      height: positions[numberOf(event.wpWinPosId)]?.avVerPos,
      spans: objects(event.segs).flatMap(({ utf8, pPenId = event.pPenId }) => spanOf(utf8, pens[numberOf(pPenId)])),
    }));
    return cuesOf(events, warn);
  },
};

export const srv3: Format = {
  name: 'srv3',
  extensions: ['srv3', 'ytt'],
  detect: (text) => /^\s*</.test(text) && /<timedtext[\s>]/.test(text),
  read(text, warn) {
    const root = parseXml(text, warn);
    const defined = (name: string) => {
      const elements = childElements(childElements(root, 'head')[0], name);
      return new Map(elements.map(({ attributes }) => [attributes.get('id'), attributes]));
    };
    const [pens, positions] = [defined('pen'), defined('wp')];
    const spansOf = ({ attributes, children }: XmlElement, inherited?: string): CueSpan[] => {
      const id = attributes.get('p') ?? inherited;
      const [bold, italic, underline, color, ruby] = ['b', 'i', 'u', 'fc', 'rb'].map((name) => pens.get(id)?.get(name));
      return children.flatMap((child) => {
        if (typeof child === 'string') return spanOf(child, { bold, italic, underline, color, ruby });
        return child.name === 'br' ? { text: '\n' } : spansOf(child, id);
      });
    };
    const events = childElements(childElements(root, 'body')[0], 'p').map((paragraph) => ({
      start: paragraph.attributes.get('t') ?? 0,
      duration: paragraph.attributes.get('d'),
      window: paragraph.attributes.get('w'),
      appends: isOn(paragraph.attributes.get('a')),
      height: positions.get(paragraph.attributes.get('wp'))?.get('av'),
      spans: spansOf(paragraph),
      line: paragraph.line,
    }));
    return cuesOf(events, warn);
  },
};

function spanOf(text: unknown, { bold, italic, underline, color, ruby }: Pen = {}): CueSpan[] {
  // Above 1, a ruby pen is a reading or its parentheses.
  if (typeof text !== 'string' || numberOf(ruby) > 1) return [];
  const rgb = typeof color === 'string' ? parseColor(color) : undefined;
  // Tools write near-white, and pad with zero-width spaces, to get round faults of YouTube's players.
  const look = { bold: isOn(bold), italic: isOn(italic), underline: isOn(underline) };
  return [{ text: text.replaceAll('\u200b', ''), ...look, color: /^#(f[ef]){3}$/.test(rgb ?? '') ? undefined : rgb }];
}

/** A rolling line stays up while the next is spoken. Here it ends when that starts, so that each is shown once. */
function cuesOf(events: readonly TextEvent[], warn: Warn): CueInput[] {
  const cues = new Map<string, CueInput & { spans: CueSpan[] }>();
  const windows = new Map<unknown, { cue: CueInput & { spans: CueSpan[] }; isOpen: boolean }>();
  for (const { window, appends, height, spans, line, ...times } of events) {
    const text = spansText(spans);
    const last = window === undefined && !appends ? undefined : windows.get(window);
    if (last && /^ *\n/.test(text)) last.isOpen = false;
    if (!text.trim()) continue;
    const start = numberOf(times.start) / 1000;
    const end = times.duration === undefined ? Infinity : (numberOf(times.start) + numberOf(times.duration)) / 1000;
    if (Number.isNaN(start + end)) {
      warn(`skipped a cue whose times cannot be read: ${quote(text.trim())}`, line);
    } else if (appends && last?.isOpen) {
      for (const span of spans) last.cue.spans.push(span);
      last.cue.text += text;
      if (end < Infinity) last.cue.end = Math.max(last.cue.end, end);
    } else {
      if (last && last.cue.start < start && last.cue.end < Infinity) last.cue.end = Math.min(last.cue.end, start);
      const alignment = numberOf(height) < 100 / 3 ? 8 : numberOf(height) < 200 / 3 ? 5 : 2;
      const cue = { start, end, text, spans, alignment };
      // Outlines and shadows are made of copies of a line, the one on top last.
      checkLimit(cues.set(`${start} ${end} ${alignment} ${text}`, cue).size, MAX_CUES, 'cues');
      windows.set(window, { cue, isOpen: true });
    }
  }
  return closeCues([...cues.values()]);
}
