import type { CueSpan, PlainCue } from './types.ts';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** A cue's text as WebVTT markup, ready for a file or a `VTTCue`. */
export function vttCueText(cue: PlainCue): string {
  return cue.spans
    .map((span) =>
      emphasise(
        span.text.replace(/[&<>]/g, (sign) => ENTITIES[sign]),
        span,
      ),
    )
    .join('');
}

/** Wraps markup in the tags that SRT and WebVTT share. */
export function emphasise(markup: string, { italic, bold, underline }: CueSpan): string {
  if (underline) markup = `<u>${markup}</u>`;
  if (bold) markup = `<b>${markup}</b>`;
  return italic ? `<i>${markup}</i>` : markup;
}
