import { hasKaraoke, karaokeLength, withoutKaraoke } from './karaoke.ts';
import type { LineChange, LineContent } from './lines.ts';
import { rawOf, tokensOf, visibleOf } from './visible-text.ts';

/** Seconds: the shortest line that an edit makes. A judgement: about a frame. */
export const MIN_LINE_DURATION = 0.05;

/**
 * The two lines that one is split into, unless it is too short. The text is cut at `caret`, a place in its visible
 * text, or else at the space nearest its middle. The second half gets the tags that were in force there. Karaoke says
 * when that is; other lines are cut at `time`, or else in proportion.
 */
export function halvesOf(
  line: LineContent,
  at: { caret?: number; time?: number },
): [LineChange, LineChange] | undefined {
  const tokens = tokensOf(line.text);
  const visible = visibleOf(tokens);
  const cuts = [...new Intl.Segmenter().segment(visible)]
    .map(({ index }) => index)
    .filter((index) => visible.slice(0, index).trim() && visible.slice(index).trim());
  if (!cuts.length || line.end - line.start < 2 * MIN_LINE_DURATION) return undefined;
  const atSpaces = cuts.filter((index) => /\s/.test(visible[index - 1]));
  const offCentre = (index: number) => Math.abs(index - visible.length / 2);
  const [middle] = (atSpaces.length ? atSpaces : cuts).toSorted((a, b) => offCentre(a) - offCentre(b));
  const caret = cuts.find((index) => index === at.caret) ?? middle;

  const tokensFor = (length: number) => {
    let count = 0;
    for (let seen = 0; seen < length; count++) seen += tokens[count].visible.length;
    return count;
  };
  const head = tokens.slice(0, tokensFor(visible.slice(0, caret).trimEnd().length));
  const resume = tokensFor(visible.length - visible.slice(caret).trimStart().length + 1) - 1;
  const tagsIn = (from: number, to: number) => rawOf(tokens.slice(from, to).filter((token) => !token.visible));
  const tail = withoutKaraoke(tagsIn(0, head.length)) + tagsIn(head.length, resume) + rawOf(tokens.slice(resume));

  const wanted = hasKaraoke(line.text)
    ? line.start + karaokeLength(rawOf(head))
    : (at.time ?? line.start + ((line.end - line.start) * caret) / visible.length);
  const time = Math.max(line.start + MIN_LINE_DURATION, Math.min(line.end - MIN_LINE_DURATION, wanted));
  return [
    { end: time, text: rawOf(head) },
    { start: time, text: tail },
  ];
}
