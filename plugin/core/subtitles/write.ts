import { DoukiError } from '../util/errors.ts';
import { completeCue } from './cue-spans.ts';
import { allFormats, formatNamed, type FormatOptions } from './formats/built-in.ts';
import { plainCues } from './plain-cues.ts';
import { scriptFromCues } from './script-from-cues.ts';
import type { CueInput } from './types.ts';
import { oneLine } from './warnings.ts';

/** Writes an ASS script, or cues, in a format: `ass`, `srt`, `vtt`, `lrc`, or a file name that ends in one of those. */
export function writeSubtitles(
  subtitles: string | readonly CueInput[],
  format: string,
  options: FormatOptions = {},
): string {
  const adapter = formatNamed(format, options);
  if (!adapter?.write) {
    const writable = allFormats(options).flatMap(({ write, extensions }) => (write ? `.${extensions[0]}` : []));
    throw new DoukiError('invalid-argument', `cannot write "${oneLine(format)}": use one of ${writable.join(', ')}`);
  }
  return adapter.write({
    get script() {
      return typeof subtitles === 'string' ? subtitles : scriptFromCues(subtitles);
    },
    get cues() {
      if (typeof subtitles === 'string') return plainCues(subtitles);
      return subtitles
        .map(completeCue)
        .filter((cue) => cue.text)
        .sort((a, b) => a.start - b.start);
    },
  });
}
