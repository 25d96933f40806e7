import { escapeText } from './ass/escape.ts';
import { BLANK_EVENT, DEFAULT_STYLE, formatNumber, type Style } from './ass/model.ts';
import { formatScript } from './ass/write.ts';
import { BOTTOM_CENTRE, completeCue } from './cue-spans.ts';
import { karaokeSteps } from './karaoke.ts';
import type { CueInput, CueSpan, PlainCue } from './types.ts';
import { oneLine } from './warnings.ts';

export interface ScriptOptions {
  title?: string;
  /** The script's coordinate space, which should have the shape of the video. Default 1280 by 720. */
  width?: number;
  height?: number;
}

/** Makes an ASS script of plain cues, in white with a dark outline. Their text stays text, whatever is in it. */
export function scriptFromCues(cues: readonly CueInput[], options: ScriptOptions = {}): string {
  const { title, width = 1280, height = 720 } = options;
  return formatScript({
    info: [
      ...(title ? [`Title: ${oneLine(title)}`] : []),
      'ScriptType: v4.00+',
      'WrapStyle: 0',
      'ScaledBorderAndShadow: yes',
      'YCbCr Matrix: None',
      `PlayResX: ${Math.round(width)}`,
      `PlayResY: ${Math.round(height)}`,
    ],
    styles: [plainStyle(height / 720)],
    events: cues.map(completeCue).map((cue) => ({
      ...BLANK_EVENT,
      start: Math.round(cue.start * 1000),
      end: Math.round(cue.end * 1000),
      actor: oneLine(cue.speaker ?? '').replaceAll(',', ';'),
      text: eventText(cue),
    })),
    others: [],
  });
}

function plainStyle(scale: number): Style {
  const whole = (size: number) => String(Math.round(size * scale));
  return {
    ...DEFAULT_STYLE,
    Fontsize: whole(48),
    SecondaryColour: '&H00A0A0A0',
    Outline: formatNumber(2.5 * scale),
    Shadow: formatNumber(scale),
    MarginL: whole(40),
    MarginR: whole(40),
    MarginV: whole(36),
  };
}

function eventText({ start, spans, alignment }: PlainCue): string {
  const steps = karaokeSteps(start, spans);
  let text = alignment === BOTTOM_CENTRE ? '' : `{\\an${alignment}}`;
  let previous: CueSpan = { text: '' };
  let hasSung = false;
  for (const span of spans) {
    const [pause, length] = steps.get(span) ?? [];
    let tags = overrideTags(previous, span) + (length === undefined ? '' : `\\k${length}`);
    // Text that is not sung, such as a translation, would otherwise wait in grey with the syllable before it.
    if (previous.karaoke && !span.karaoke) tags += `\\2c${assColor(span.color ?? '#ffffff')}`;
    else if (hasSung && span.karaoke && !previous.karaoke) tags += '\\2c';
    hasSung ||= !!span.karaoke;
    text += block(pause ? `\\k${pause}` : '') + block(tags) + escapeText(span.text);
    previous = span;
  }
  return text + block(overrideTags(previous, { text: '' }));
}

const block = (tags: string) => tags && `{${tags}}`;

function overrideTags(from: CueSpan, to: CueSpan): string {
  let tags = '';
  for (const emphasis of ['italic', 'bold', 'underline'] as const) {
    if (from[emphasis] !== to[emphasis]) tags += `\\${emphasis[0]}${to[emphasis] ? 1 : 0}`;
  }
  return from.color === to.color ? tags : `${tags}\\c${assColor(to.color)}`;
}

function assColor(color = ''): string {
  const rgb = /^#([\da-f]{2})([\da-f]{2})([\da-f]{2})$/i.exec(color);
  return rgb ? `&H${(rgb[3] + rgb[2] + rgb[1]).toUpperCase()}&` : '';
}
