import { DoukiError } from '../util/errors.ts';
import type { Match } from '../match/types.ts';
import type { TimeRange } from '../time/ranges.ts';
import { mediaTimeAt } from '../time/time-map.ts';
import { infoKey, type AssEvent, type Script } from './ass/model.ts';
import { parseScript } from './ass/parse.ts';
import { retimeEffect, retimeTags } from './ass/retime-tags.ts';
import { styleKey, usedStyles } from './ass/styles.ts';
import { formatScript } from './ass/write.ts';
import { checkLimit, MAX_CUES } from './limits.ts';

/** As much of a match as retiming needs. */
export type Placing = Pick<Match, 'start' | 'end' | 'sectionStart' | 'rate'>;

export interface CutOptions {
  /** Keeps only the lines of these styles, such as a detected song's. Default: every line. */
  styles?: readonly string[];
}

/** An editor's notes on its own state. They hold the author's file paths and mean nothing once the script is cut. */
const EDITOR_INFO =
  /^(audio|video|keyframes|timecodes|automation|export) |^(last style storage|scroll position|active line)$/;
const EDITOR_PARTS = /^\[aegisub project garbage\]$/i;

/** Cuts `range` out of a script that is timed against the media, and times it from the range's start. */
export function cutScript(script: string, range: TimeRange, { styles }: CutOptions = {}): string {
  if (!(Number.isFinite(range.start) && range.end > range.start)) {
    throw new DoukiError(
      'invalid-argument',
      `the range to cut must end after it starts: ${range.start} to ${range.end}`,
    );
  }
  const source = parseScript(script);
  const wanted = styles && new Set(styles.map(styleKey));
  const chosen = source.events.filter((event) => wanted?.has(styleKey(event.style)) ?? true);
  const events = retimeEvents(chosen, [{ start: 0, end: range.end - range.start, sectionStart: range.start, rate: 1 }]);
  const cut: Script = {
    info: source.info.filter((line) => !EDITOR_INFO.test(infoKey(line))),
    styles: source.styles,
    events,
    others: source.others.filter(({ heading }) => !EDITOR_PARTS.test(heading)),
  };
  return formatScript(events.length ? { ...cut, styles: usedStyles(cut) } : cut);
}

/** Times a section's script against the media, once for each of its matches. Cues are clipped to the matches. */
export function retimeScript(script: string, matches: readonly Placing[]): string {
  const source = parseScript(script);
  return formatScript({ ...source, events: retimeEvents(source.events, matches) });
}

export function checkPlacing({ start, end, sectionStart, rate }: Placing): void {
  if (!(rate > 0 && end >= start && Number.isFinite(start + sectionStart + rate))) {
    throw new DoukiError('invalid-argument', 'a match needs a start, a later end, a sectionStart and a positive rate');
  }
}

export function retimeEvents(events: readonly AssEvent[], matches: readonly Placing[]): AssEvent[] {
  const retimed: AssEvent[] = [];
  for (const match of matches) {
    checkPlacing(match);
    for (const event of events) {
      const placed = retimeEvent(event, match);
      if (placed) retimed.push(placed);
    }
    checkLimit(retimed.length, MAX_CUES, 'cues');
  }
  return retimed;
}

function retimeEvent(event: AssEvent, match: Placing): AssEvent | undefined {
  const { rate } = match;
  const inMilliseconds = { start: match.start * 1000, sectionStart: match.sectionStart * 1000, rate };
  const toMedia = (time: number) => mediaTimeAt(inMilliseconds, time);
  const toCentiseconds = (time: number) => Math.round(time / 10) * 10;
  const [from, to] = [Math.max(0, match.start * 1000), match.end * 1000].map(toCentiseconds);
  const [wholeStart, wholeEnd] = [toMedia(event.start), toMedia(event.end)].map(toCentiseconds);
  const start = Math.max(wholeStart, from);
  const end = Math.min(wholeEnd, to);

  // Karaoke templates leave events of no length. They draw nothing, but plain cues are pieced together from them.
  const keptInstant = event.start === event.end && start === end && start < to;
  if (end <= start && !keptInstant) return undefined;

  const text = retimeTags(event.text, {
    duration: event.end - event.start,
    skipped: start > wholeStart ? (start - toMedia(event.start)) * rate : 0,
    clipped: start > wholeStart || end < wholeEnd,
    rate,
  });
  return { ...event, start, end, text, effect: retimeEffect(event.effect, rate) };
}
