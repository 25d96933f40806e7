import { inlineStamps, restamper, timedBlocks, type CueBlock } from '../formats/cue-blocks.ts';
import { applyEdits, type TextEdit } from '../text-lines.ts';
import { SRT_TIME, VTT_TIME } from '../timestamp.ts';
import type { Placer } from './placer.ts';

/** Retimes SRT. The cues that stay keep their numbers. */
export const retimeSrt = (text: string, place: Placer): string => retimeBlocks(text, place, false);

/** Retimes WebVTT, with the stamps inside its cues. Notes and styles stay, even beside a cue that is left out. */
export const retimeVtt = (text: string, place: Placer): string => retimeBlocks(text, place, true);

function retimeBlocks(text: string, place: Placer, isVtt: boolean): string {
  // Reading the file has reported its faults already.
  const blocks = [...timedBlocks(text, () => {})];
  const restamp = restamper(
    blocks.flatMap(({ stamps }) => stamps),
    isVtt ? VTT_TIME : SRT_TIME,
  );
  const edits = blocks.flatMap((block): TextEdit[] => {
    const placed = place(block);
    if (!placed) return [removal(text, block, isVtt)];
    const inline = isVtt ? block.lines.slice(0, textLength(block)).flatMap(inlineStamps) : [];
    return [
      restamp(block.stamps[0], placed.start * 1000),
      restamp(block.stamps[1], placed.end * 1000),
      ...inline.map((stamp) => restamp(stamp, placed.at(stamp.time / 1000) * 1000)),
    ];
  });
  return applyEdits(text, edits);
}

/** How many of a WebVTT block's lines are the cue's text. */
function textLength({ lines }: CueBlock): number {
  const gap = lines.findIndex((line) => !line.text);
  return gap < 0 ? lines.length : gap;
}

function removal(text: string, block: CueBlock, isVtt: boolean): TextEdit {
  const { span, identifier, lines } = block;
  const start = Math.min(span.start, (isVtt ? identifier?.offset : undefined) ?? Infinity);
  const next = isVtt ? lines.slice(textLength(block)).find((line) => line.text) : undefined;
  return { start: start === 0 && text.startsWith('\ufeff') ? 1 : start, end: next?.offset ?? span.end, text: '' };
}
