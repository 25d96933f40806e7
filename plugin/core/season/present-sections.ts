// An episode may have a song already: it is the one that the section was made from, or was synced before.
import { lengthOf, overlapOf } from '../time/ranges.ts';
import type { Match } from '../match/types.ts';
import { parseScript } from '../subtitles/ass/parse.ts';
import { formatScript } from '../subtitles/ass/write.ts';
import { detectSongs } from '../subtitles/detect-songs.ts';
import { exportScript } from '../subtitles/export-script.ts';
import { shareShown, withoutLinesOf } from '../subtitles/shared-lines.ts';
import type { SubtitledSection } from '../subtitles/types.ts';

/** The share of a section's lines with which subtitles have it. The rest may be lines that were since corrected. A judgement. */
const PRESENT_SHARE = 0.75;

/**
 * The names of the matched sections that a media's own script has: `present` where it has their lines, and `reworded`
 * where it has a song in other words, which may be a translation that is wanted beside them.
 */
export function sectionsIn(
  own: string,
  matches: readonly Match[],
  sections: readonly SubtitledSection[],
  language?: string | readonly string[],
): { present: string[]; reworded: string[] } {
  const [script, songs] = [parseScript(own), detectSongs(own)];
  const found = { present: [] as string[], reworded: [] as string[] };
  for (const section of sections) {
    const placed = matches.filter((match) => match.section === section.name);
    const share = shareShown(parseScript(exportScript(placed, [section], { language })), script);
    const isSung = placed.some((match) => songs.some((song) => lengthOf(overlapOf(song, match)) > lengthOf(match) / 2));
    if (share >= PRESENT_SHARE) found.present.push(section.name);
    else if (share === 0 && isSung) found.reworded.push(section.name);
  }
  return found;
}

/** `script` without the lines that `own` shows at the same time, and how many those were. */
export function withoutOwnLines(script: string, own: string): { script: string; removed: number } {
  const whole = parseScript(script);
  const rest = withoutLinesOf(whole, parseScript(own));
  return { script: rest === whole ? script : formatScript(rest), removed: whole.events.length - rest.events.length };
}
