import type { TimeRange } from '../../match/types.ts';
import { spansText } from '../cue-spans.ts';
import { checkLimit, MAX_CUES } from '../limits.ts';
import type { CueInput, CueSpan, SubtitleFormat, Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { spanOf, TtmlStyles, type TtmlStyle } from './ttml-styles.ts';
import { timeReader } from './ttml-time.ts';
import { childElements, parseXml, type XmlElement } from './xml.ts';

/**
 * A paragraph makes a cue each time a span comes or goes. If those could add up to more characters, it is shown whole.
 * A judgement.
 */
const MAX_REPEATED = 4096;

export const ttml: SubtitleFormat = {
  name: 'ttml',
  extensions: ['ttml', 'dfxp', 'xml'],
  detect: (text) => /^\s*</.test(text) && /<(?:\w{1,16}:)?tt[\s>]/i.test(text),
  read(text, warn) {
    const root = parseXml(text, warn);
    return root ? new TtmlReader(root, warn).cues : [];
  },
};

/** What an element inherits. */
interface Context extends TimeRange {
  style: TtmlStyle;
  region?: string;
}

interface TimedSpan extends TimeRange {
  span: CueSpan;
}

export class TtmlReader {
  readonly cues: CueInput[] = [];
  /** Each paragraph that has times: when its own clock starts, and when it is on the screen. */
  readonly paragraphs: { element: XmlElement; start: number; shown: TimeRange }[] = [];
  readonly #styles: TtmlStyles;
  readonly #time: (expression: string) => number;
  readonly #warn: Warn;

  constructor(root: XmlElement, warn: Warn) {
    this.#styles = new TtmlStyles(root);
    this.#time = timeReader(root);
    this.#warn = warn;
    this.#readContainer(root, { start: 0, end: Infinity, style: { space: root.attributes.get('space') ?? 'default' } });
  }

  /** Reads the paragraphs under an element, and returns when the last one ends. */
  #readContainer(container: XmlElement, context: Context): number {
    const inSequence = container.attributes.get('timeContainer') === 'seq';
    let latest = context.start;
    for (const child of childElements(container)) {
      if (!['body', 'div', 'p'].includes(child.name)) continue;
      const inner = this.#enter(child, inSequence ? { ...context, start: latest } : context);
      if (!inner) continue;
      const contentEnd = child.name === 'p' ? this.#readParagraph(child, inner) : this.#readContainer(child, inner);
      const hasOwnEnd = child.attributes.has('end') || child.attributes.has('dur');
      latest = Math.max(latest, hasOwnEnd ? inner.end : contentEnd);
    }
    return latest;
  }

  /** An element's times count from its parent's start, and it ends with its parent at the latest. */
  #enter(element: XmlElement, parent: Context): Context | undefined {
    const times: number[] = [];
    for (const [name, absent] of [
      ['begin', 0],
      ['end', Infinity],
      ['dur', Infinity],
    ] as const) {
      const expression = element.attributes.get(name);
      const time = expression === undefined ? absent : this.#time(expression);
      if (expression !== undefined && !Number.isFinite(time)) {
        this.#warn(`skipped a cue with the time ${quote(expression)}`, element.line);
        return undefined;
      }
      times.push(time);
    }
    const [begin, end, duration] = times;
    return {
      start: parent.start + begin,
      end: Math.min(parent.end, parent.start + end, parent.start + begin + duration),
      style: { ...parent.style, ...this.#styles.of(element) },
      region: element.attributes.get('region') ?? parent.region,
    };
  }

  #readParagraph(paragraph: XmlElement, context: Context): number {
    const style = { ...this.#styles.ofRegion(context.region), ...context.style };
    const all: TimedSpan[] = [];
    this.#readSpans(paragraph, { ...context, style }, all);
    const visible = all.filter(({ span }) => span.text.trim());
    const timed = visible.filter(({ start, end }) => start < end && end < Infinity);
    if (timed.length < visible.length) {
      const fault = visible.some(({ end }) => end === Infinity) ? 'has no end' : 'ends before it starts';
      this.#warn(`skipped ${timed.length ? 'text' : 'a cue'} that ${fault}`, paragraph.line);
    }

    let steps = [...new Set(timed.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
    const size = all.reduce((sum, { span }) => sum + span.text.length, 0);
    if (steps.length > 2 && steps.length * size > MAX_REPEATED) steps = [steps[0], steps[steps.length - 1]];
    for (let i = 1; i < steps.length; i++) {
      const [start, end] = [steps[i - 1], steps[i]];
      const spans = all.filter((one) => one.start < end && one.end > start).map(({ span }) => span);
      const cue = { start, end, spans, text: spansText(spans), alignment: this.#styles.alignment(style) };
      checkLimit(this.cues.push(cue), MAX_CUES, 'cues');
    }
    const { start = context.start, end } = context.end < Infinity ? context : { start: steps.at(0), end: steps.at(-1) };
    if (end !== undefined) this.paragraphs.push({ element: paragraph, start: context.start, shown: { start, end } });
    return steps.at(-1) ?? context.start;
  }

  #readSpans(element: XmlElement, context: Context, spans: TimedSpan[]): void {
    const { start, end, style } = context;
    for (const child of element.children) {
      if (typeof child === 'string') {
        let text = style.space === 'preserve' ? child : child.replace(/[ \t\n]+/g, ' ');
        if (style.space !== 'preserve' && spans.at(-1)?.span.text.endsWith(' ')) text = text.replace(/^ /, '');
        if (text) spans.push({ start, end, span: spanOf(text, style) });
      } else if (child.name === 'br') {
        spans.push({ start, end, span: spanOf('\n', style) });
      } else if (child.name === 'span') {
        const inner = this.#enter(child, context);
        // Ruby text is a reading set above its base; in line with it, it would repeat the word.
        if (inner && !/^(text|delimiter)/.test(inner.style.ruby ?? '')) this.#readSpans(child, inner, spans);
      }
    }
  }
}
