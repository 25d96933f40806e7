// An episode's finished subtitles: the lines of the sections that were found in it, merged with its own.
import type { Match } from '../match/types.ts';
import { countLines, countWarnings } from '../subtitles/count-lines.ts';
import { exportScript } from '../subtitles/export-script.ts';
import { pickTrack } from '../subtitles/language.ts';
import { mergeScripts } from '../subtitles/merge/merge-scripts.ts';
import type { MergeMode, SubtitledSection, SubtitleWarning } from '../subtitles/types.ts';
import { sectionsIn, withoutOwnLines } from './present-sections.ts';

export interface Recipe {
  /** Those of `sections`, and no others. */
  matches: readonly Match[];
  sections: readonly SubtitledSection[];
  language?: string | readonly string[];
  /** The video's own subtitles. */
  merge?: { script: string; mode?: MergeMode; tolerance?: number };
}

/** The lines that an episode lacks. `present` names the sections that it has already; `counts` is of the others. */
export function linesToAdd({ matches, sections, language, merge }: Recipe, embedFonts = false) {
  const { present = [], reworded = [] } = merge ? sectionsIn(merge.script, matches, sections, language) : {};
  const lacking = sections.filter(({ name }) => !present.includes(name));
  const shown = matches.filter(({ section }) => !present.includes(section));
  const counts = countLines(shown, lacking, language);
  const exported = exportScript(shown, lacking, { language, embedFonts });
  const { script, removed } = merge ? withoutOwnLines(exported, merge.script) : { script: exported, removed: 0 };
  const warnings: SubtitleWarning[] = [
    ...reworded.map((name) => `it has other lyrics where "${name}" plays, so both show`),
    ...countWarnings(counts),
    ...(removed > 0 ? [`it has ${removed} of the lines already, so they are not added again`] : []),
  ].map((message) => ({ message }));
  return { added: script, counts, present, warnings };
}

/** `linesToAdd`, with the whole `script` and the sections' `language`. */
export function compose(recipe: Recipe, embedFonts = false) {
  const { sections, language, merge } = recipe;
  const lines = { ...linesToAdd(recipe, embedFonts), language: pickTrack(sections[0].tracks, language)?.language };
  if (!merge) return { ...lines, script: lines.added };
  if (lines.counts.length === 0) return { ...lines, script: merge.script };
  const { script, warnings } = mergeScripts(merge.script, lines.added, {
    mode: merge.mode,
    tolerance: merge.tolerance,
  });
  return { ...lines, script, warnings: [...lines.warnings, ...warnings] };
}
