// Apple's lyrics are TTML with one departure: every time counts from the start of the song, not from the element around.
import type { TimeRange } from '../../time/ranges.ts';
import { spansText } from '../cue-spans.ts';
import { rangeOf, sungCue } from '../karaoke.ts';
import type { CueInput, CueSpan } from '../types.ts';
import { MAX_SINGER_LENGTH } from './reader.ts';
import { timeReader } from './ttml-time.ts';
import { childElements, descendants, type XmlElement } from './xml.ts';

/** What a span of a lyric line is, from its own attributes and its parents'. */
export interface LyricRole {
  /** Whether a span gave it its times, and not the paragraph. */
  isSyllable?: boolean;
  isBackground?: boolean;
  /** A translation or a romanisation. */
  isGloss?: boolean;
}

export interface TimedSpan extends TimeRange, LyricRole {
  span: CueSpan;
}

export const isDeclaredAsLyrics = (root: XmlElement): boolean =>
  /^(word|line|syllable|none)$/i.test(root.attributes.get('timing') ?? '') ||
  [...root.attributes.values()].some((value) => value.includes('apple.com/lyric-ttml')) ||
  descendants(root).some(({ attributes }) => attributes.get('role') === 'x-bg');

/**
 * Other tools write such times too, and do not say so. It shows where every child lies within its parent as written,
 * and somewhere the children fill their parent exactly, or one would never be shown if its time were relative.
 */
export function timesLookAbsolute(root: XmlElement): boolean {
  const read = timeReader(root);
  const timesOf = ({ attributes }: XmlElement) => ({
    start: read(attributes.get('begin') ?? ''),
    end: read(attributes.get('end') ?? ''),
  });
  let shows = false;
  for (const element of descendants(root)) {
    if (element.attributes.get('timeContainer') === 'seq') return false;
    const parent = timesOf(element);
    const children = childElements(element)
      .map(timesOf)
      .filter(({ start }) => start >= 0);
    if (!(parent.start > 0) || !children.length) continue;
    if (children.some(({ start }) => start < parent.start || start > parent.end)) return false;
    const { start, end } = rangeOf(children);
    shows ||=
      (start === parent.start && end === parent.end) || children.some((one) => parent.start + one.start >= parent.end);
  }
  return shows;
}

/** The singers' names, by their ids. */
export function agentNames(root: XmlElement): Map<string | undefined, string> {
  const agents = descendants(childElements(root, 'head')[0]).filter(({ name }) => name === 'agent');
  const nameOf = (agent: XmlElement) =>
    childElements(agent, 'name')[0]?.children.find((run) => typeof run === 'string');
  return new Map(
    agents.map((agent) => [agent.attributes.get('id'), nameOf(agent)?.trim().slice(0, MAX_SINGER_LENGTH) ?? '']),
  );
}

/**
 * A line's lead vocal and its background vocals, each as a cue with its translations underneath. `line` has the
 * paragraph's own times, if any. A lone timed span is karaoke only where the file is known to be lyrics.
 */
export function lyricCues(spans: readonly TimedSpan[], line: TimeRange | undefined, isLyrics: boolean): CueInput[] {
  return [false, true].flatMap((isBackground) => {
    const own = spans.filter((one) => !one.isBackground === !isBackground);
    const sung = own.filter(({ isGloss }) => !isGloss);
    const glosses = own.filter(({ isGloss }) => isGloss).map(({ span }) => span);
    const isTimed = ({ isSyllable, end, span }: TimedSpan) => isSyllable && end < Infinity && span.text.trim();
    const timed = sung.filter(isTimed);
    if (!own.some(({ span }) => span.text.trim())) return [];

    const range = rangeOf(line && !(isBackground && timed.length) ? [line, ...timed] : timed);
    let cue: CueInput = { ...range, text: '', spans: sung.map(({ span }) => span) };
    if (timed.some(({ start }) => isLyrics || start !== timed[0].start)) {
      // Spaces and punctuation between syllables go with the one before.
      let syllable = timed[0];
      const syllables = sung.map((one) => {
        if (isTimed(one)) syllable = one;
        return { ...one.span, start: syllable.start, end: syllable.end };
      });
      cue = sungCue(syllables, range);
    }
    const all = [...(cue.spans ?? []), ...glosses];
    return { ...cue, spans: all, text: spansText(all) };
  });
}
