import type { SubtitleFormat } from '../types.ts';
import { ass, ssa } from './ass.ts';
import { lrc } from './lrc.ts';
import { microdvd, mpl2 } from './microdvd.ts';
import type { Format } from './reader.ts';
import { sami } from './sami.ts';
import { sbv } from './sbv.ts';
import { srt } from './srt.ts';
import { ttml } from './ttml.ts';
import { ultrastar } from './ultrastar.ts';
import { vtt } from './vtt.ts';
import { json3, srv3 } from './youtube.ts';

export interface FormatOptions {
  /** Adapters of your own. They are tried before the built-in ones, so they can also replace one. */
  formats?: readonly SubtitleFormat[];
}

/** The formats to try, those with the surest signs first. */
export function allFormats({ formats = [] }: FormatOptions): Format[] {
  return [...formats, vtt, sami, ttml, srv3, ssa, ass, srt, json3, ultrastar, microdvd, mpl2, sbv, lrc];
}

/** The format that has this name, or this file name's extension. */
export function formatNamed(name: string, options: FormatOptions): Format | undefined {
  const key = name.slice(name.lastIndexOf('.') + 1).toLowerCase();
  return allFormats(options).find((format) => format.name === key || format.extensions.includes(key));
}
