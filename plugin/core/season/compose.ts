// An episode's finished subtitles: the lines of the sections that were found in it, merged with its own.
import type { Match } from '../match/types.ts';
import { parseScript } from '../subtitles/ass/parse.ts';
import { formatScript } from '../subtitles/ass/write.ts';
import { countLines, countWarnings } from '../subtitles/count-lines.ts';
import { detectSongs } from '../subtitles/detect-songs.ts';
import { exportScript } from '../subtitles/export-script.ts';
import { pickTrack } from '../subtitles/language.ts';
import { mergeScripts } from '../subtitles/merge/merge-scripts.ts';
import { shareShown, withoutLinesOf } from '../subtitles/shared-lines.ts';
import type { MergeMode, SubtitledSection, SubtitleWarning } from '../subtitles/types.ts';
import { lengthOf, overlapOf } from '../time/ranges.ts';

export interface Recipe {
  /** Those of `sections`, and no others. */
  matches: readonly Match[];
  sections: readonly SubtitledSection[];
  language?: string | readonly string[];
  /** The video's own subtitles. */
  merge?: { script: string; mode?: MergeMode; tolerance?: number };
}

/** The share of a section's lines with which subtitles have it. The rest may be lines that were since corrected. A judgement. */
const PRESENT_SHARE = 0.75;

/**
 * The lines that an episode lacks. It may be the one that a section was made from, or have been synced before: `present`
 * names the sections that it has already, and `counts` is of the others.
 */
export function linesToAdd({ matches, sections, language, merge }: Recipe, embedFonts = false) {
  const own = merge && parseScript(merge.script);
  const [present, messages]: string[][] = [[], []];
  const songs = merge ? detectSongs(merge.script) : [];
  for (const section of sections) {
    const placed = matches.filter((match) => match.section === section.name);
    const share = own ? shareShown(parseScript(exportScript(placed, [section], { language })), own) : 0;
    const isSung = placed.some((match) => songs.some((song) => lengthOf(overlapOf(song, match)) > lengthOf(match) / 2));
    if (share >= PRESENT_SHARE) present.push(section.name);
    // Its own may be a translation, which is wanted beside ours.
    else if (share === 0 && isSung) messages.push(`it has other lyrics where "${section.name}" plays, so both show`);
  }
  const lacking = sections.filter(({ name }) => !present.includes(name));
  const shown = matches.filter(({ section }) => !present.includes(section));
  const counts = countLines(shown, lacking, language);
  messages.push(...countWarnings(counts));

  const exported = exportScript(shown, lacking, { language, embedFonts });
  const whole = parseScript(exported);
  const rest = own ? withoutLinesOf(whole, own) : whole;
  const removed = whole.events.length - rest.events.length;
  if (removed > 0) messages.push(`it has ${removed} of the lines already, so they are not added again`);
  const warnings = messages.map((message): SubtitleWarning => ({ message }));
  return { added: removed > 0 ? formatScript(rest) : exported, counts, present, warnings };
}

/** `linesToAdd`, with the whole `script`. Its `language` is the sections' only where they are alone in it. */
export function compose(recipe: Recipe, embedFonts = false) {
  const { sections, language, merge } = recipe;
  const ours = pickTrack(sections[0].tracks, language);
  const lines = { ...linesToAdd(recipe, embedFonts), language: merge ? undefined : ours?.language };
  if (!merge) return { ...lines, script: lines.added };
  if (lines.counts.length === 0) return { ...lines, script: merge.script };
  const { script, warnings } = mergeScripts(merge.script, lines.added, {
    mode: merge.mode,
    tolerance: merge.tolerance,
  });
  return { ...lines, script, warnings: [...lines.warnings, ...warnings] };
}
