import type { TimeRange } from '../time/ranges.ts';
import { parseScript } from './ass/parse.ts';
import { styleKey } from './ass/styles.ts';
import { formatScript } from './ass/write.ts';
import { chooseFonts, readCandidates } from './fonts/choose-fonts.ts';
import { fontsOf, withFonts } from './fonts/embedded-fonts.ts';
import type { Subsetter } from './fonts/subsetter.ts';
import { substituteFonts } from './fonts/substitute-fonts.ts';
import { cutScript } from './retime.ts';
import type { FontFile, ScriptTrack, SubtitleWarning } from './types.ts';
import { collectWarnings, quote } from './warnings.ts';

export interface SectionSubtitlesOptions {
  /** The section's place in the media. Leave it out for scripts that are already timed from the section's start. */
  range?: TimeRange;
  /** Keeps only the lines of these styles. A track that has none of them, such as an SRT translation, keeps all. */
  styles?: readonly string[];
  /** Fonts to choose from, beside those in the scripts' `[Fonts]`. The first of two equal matches is taken. */
  fonts?: readonly FontFile[];
  /** Without one, the fonts that are used are kept whole. */
  subsetter?: Subsetter;
}

export interface SectionSubtitles {
  tracks: ScriptTrack[];
  fonts: FontFile[];
  warnings: SubtitleWarning[];
}

/** Makes a section's tracks and fonts: cuts the scripts, and keeps as much of the fonts as they draw. */
export function sectionSubtitles(
  tracks: readonly ScriptTrack[],
  options: SectionSubtitlesOptions = {},
): SectionSubtitles {
  const { warnings, warn } = collectWarnings();
  const texts = tracks.map((track) => cutTrack(track.script, options));
  const parsed = texts.map((text) => parseScript(text));
  const embedded = parsed.map(fontsOf);
  const faces = readCandidates([...(options.fonts ?? []), ...embedded.flat()], warn);
  const scripts = parsed.map((script) => substituteFonts(script, faces, warn));

  const made = tracks.map((track, index) => {
    const script = scripts[index];
    if (script.events.every((event) => event.comment))
      warn(`the track ${quote(track.language)} has no cue in this section`);
    const edited = script !== parsed[index] || embedded[index].length > 0;
    return { ...track, script: edited ? formatScript(withFonts(script, [])) : texts[index] };
  });
  return { tracks: made, fonts: chooseFonts(scripts, faces, options.subsetter, warn), warnings };
}

function cutTrack(script: string, { range, styles }: SectionSubtitlesOptions): string {
  if (!range && !styles) return script;
  const applies = styles && parseScript(script).events.some((event) => styles.includes(styleKey(event.style)));
  return cutScript(script, range ?? { start: 0, end: Infinity }, { styles: applies ? styles : undefined });
}
