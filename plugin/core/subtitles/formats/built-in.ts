import type { SubtitleFormat } from '../types.ts';
import { ass, ssa } from './ass.ts';
import { srt } from './srt.ts';
import { ttml } from './ttml.ts';
import { vtt } from './vtt.ts';

export interface FormatOptions {
  /** Adapters of your own. They are tried before the built-in ones, so they can also replace one. */
  formats?: readonly SubtitleFormat[];
}

/** The formats to try, those with the surest signs first. */
export function allFormats({ formats = [] }: FormatOptions): SubtitleFormat[] {
  return [...formats, vtt, ttml, ssa, ass, srt];
}

/** The format that has this name, or this file name's extension. */
export function formatNamed(name: string, options: FormatOptions): SubtitleFormat | undefined {
  const key = name.slice(name.lastIndexOf('.') + 1).toLowerCase();
  return allFormats(options).find((format) => format.name === key || format.extensions.includes(key));
}
