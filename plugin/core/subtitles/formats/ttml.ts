import type { TimeRange } from '../../time/ranges.ts';
import { spansText } from '../cue-spans.ts';
import { rangeOf } from '../karaoke.ts';
import { checkLimit, MAX_CUES } from '../limits.ts';
import type { CueInput, SubtitleFormat, Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { MAX_SINGER_LENGTH } from './reader.ts';
import { agentNames, isDeclaredAsLyrics, lyricCues, timesLookAbsolute } from './ttml-lyrics.ts';
import type { LyricRole, TimedSpan } from './ttml-lyrics.ts';
import { spanOf, TtmlStyles, type TtmlStyle } from './ttml-styles.ts';
import { timeReader } from './ttml-time.ts';
import { childElements, descendants, parseXml, type XmlElement } from './xml.ts';

/**
 * A paragraph makes a cue each time a span comes or goes. If those could add up to more characters, it is shown whole.
 * A judgement.
 */
const MAX_REPEATED = 4096;
/** Spans of another voice that are looked past, to keep from doubling a space. A judgement. */
const MAX_ASIDE = 64;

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
  agent?: string;
  role?: LyricRole;
}

/** The span that text of this role follows. Background vocals are a line of their own, even amid the lead's. */
const lastOfVoice = (spans: readonly TimedSpan[], role?: LyricRole) =>
  spans.slice(-MAX_ASIDE).findLast(({ isBackground }) => !isBackground === !role?.isBackground);

export class TtmlReader {
  readonly cues: CueInput[] = [];
  /** Each paragraph that has times: when its own clock starts, and when it is on the screen. */
  readonly paragraphs: { element: XmlElement; start: number; shown: TimeRange }[] = [];
  /** Whether every time counts from the start of the media, as in Apple's lyrics. */
  readonly isAbsolute: boolean;
  readonly #isLyrics: boolean;
  readonly #agents: Map<string | undefined, string>;
  readonly #styles: TtmlStyles;
  readonly #time: (expression: string) => number;
  readonly #warn: Warn;

  constructor(root: XmlElement, warn: Warn) {
    this.#styles = new TtmlStyles(root);
    this.#time = timeReader(root);
    this.#warn = warn;
    this.#isLyrics = isDeclaredAsLyrics(root);
    this.isAbsolute = this.#isLyrics || timesLookAbsolute(root);
    this.#agents = agentNames(root);
    for (const { name, line } of descendants(childElements(root, 'head')[0])) {
      if (name === 'translation' || name === 'transliteration') warn(`left out the ${name} in the file's head`, line);
    }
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

  /** Unless they are absolute, an element's times count from its parent's start, and it ends with its parent. */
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
    const { name, attributes } = element;
    const origin = this.isAbsolute ? 0 : parent.start;
    const start = attributes.has('begin') ? origin + begin : parent.start;
    const ownEnd = Math.min(origin + end, start + duration);
    // A lyric's `body` has the length of the song, which is no time for a line.
    const endsAlone = this.isAbsolute && ownEnd < Infinity;
    const role = attributes.get('role');
    return {
      start,
      end: !endsAlone ? Math.min(parent.end, ownEnd) : name === 'body' ? Infinity : ownEnd,
      agent: attributes.get('agent')?.slice(0, MAX_SINGER_LENGTH) ?? parent.agent,
      role: {
        isSyllable: parent.role?.isSyllable || (name === 'span' && attributes.has('begin')),
        isBackground: parent.role?.isBackground || role === 'x-bg',
        isGloss: parent.role?.isGloss || role === 'x-translation' || role === 'x-roman',
      },
      style: { ...parent.style, ...this.#styles.of(element) },
      region: element.attributes.get('region') ?? parent.region,
    };
  }

  #readParagraph(paragraph: XmlElement, context: Context): number {
    const style = { ...this.#styles.ofRegion(context.region), ...context.style };
    const all: TimedSpan[] = [];
    this.#readSpans(paragraph, { ...context, style }, all);
    if (this.isAbsolute) return this.#readLyric(paragraph, { ...context, style }, all);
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

  #readLyric(paragraph: XmlElement, { start, end, style, agent }: Context, spans: readonly TimedSpan[]): number {
    const hasOwnTimes = paragraph.attributes.has('begin') || !spans.some(({ isSyllable }) => isSyllable);
    const all = lyricCues(spans, hasOwnTimes && end < Infinity ? { start, end } : undefined, this.#isLyrics);
    const cues = all.filter((cue) => cue.start < cue.end);
    if (cues.length < all.length) {
      this.#warn(`skipped a cue that ${end < Infinity ? 'ends before it starts' : 'has no end'}`, paragraph.line);
    }
    const shared = { alignment: this.#styles.alignment(style), speaker: agent && (this.#agents.get(agent) || agent) };
    for (const cue of cues) checkLimit(this.cues.push({ ...cue, ...shared }), MAX_CUES, 'cues');
    const shown = cues.length ? rangeOf(cues) : { start, end };
    if (shown.end < Infinity) this.paragraphs.push({ element: paragraph, start, shown });
    return shown.end;
  }

  #readSpans(element: XmlElement, context: Context, spans: TimedSpan[]): void {
    const { start, end, style, role } = context;
    const add = (text: string, { isGloss } = role ?? {}) =>
      spans.push({ start, end, ...role, isGloss, span: spanOf(text, style) });
    for (const child of element.children) {
      if (typeof child === 'string') {
        let text = style.space === 'preserve' ? child : child.replace(/[ \t\n]+/g, ' ');
        const last = lastOfVoice(spans, role);
        if (style.space !== 'preserve' && last?.span.text.endsWith(' ')) text = text.replace(/^ /, '');
        if (text) add(text);
      } else if (child.name === 'br') {
        add('\n');
      } else if (child.name === 'span') {
        const inner = this.#enter(child, context);
        if (inner?.role?.isGloss && !role?.isGloss) add('\n', inner.role);
        // Ruby text is a reading set above its base; in line with it, it would repeat the word.
        if (inner && !/^(text|delimiter)/.test(inner.style.ruby ?? '')) this.#readSpans(child, inner, spans);
      }
    }
  }
}
