import type { CueInput, CueSpan, PlainCue } from './types.ts';

export const BOTTOM_CENTRE = 2;

/**
 * Joins neighbours that look alike, and drops empty lines and the spaces around each line: in SRT and WebVTT an
 * empty line would end the cue.
 */
export function tidySpans(spans: readonly CueSpan[]): CueSpan[] {
  const tidy: CueSpan[] = [];
  const append = (text: string, { italic, bold, underline, color, karaoke }: CueSpan) => {
    const last = tidy.at(-1);
    const same = !last?.italic === !italic && !last?.bold === !bold && !last?.underline === !underline;
    const sameSyllable = last?.karaoke?.start === karaoke?.start && last?.karaoke?.end === karaoke?.end;
    if (last && same && sameSyllable && last.color === color) last.text += text;
    else
      tidy.push({
        text,
        ...(italic && { italic }),
        ...(bold && { bold }),
        ...(underline && { underline }),
        ...(color && { color }),
        ...(karaoke && { karaoke }),
      });
  };
  // White space is held back until something visible follows it.
  let gap = '';
  let gapFormat: CueSpan | undefined;

  for (const span of spans) {
    for (const [index, token] of span.text.split(/(\s+)/).entries()) {
      if (index % 2) {
        gap += token;
        gapFormat ??= span;
      } else if (token) {
        if (gapFormat && tidy.length) append(/[\r\n]/.test(gap) ? '\n' : gap, gapFormat);
        append(token, span);
        gap = '';
        gapFormat = undefined;
      }
    }
  }
  return tidy;
}

export function spansText(spans: readonly CueSpan[]): string {
  return spans.map((span) => span.text).join('');
}

/** Fills in what an adapter left out. */
export function completeCue(cue: CueInput): PlainCue {
  const spans = tidySpans(cue.spans ?? [{ text: cue.text }]);
  const { start, end, alignment, speaker } = cue;
  return {
    start,
    end,
    text: spansText(spans),
    spans,
    alignment: alignment ?? BOTTOM_CENTRE,
    ...(speaker && { speaker }),
  };
}
