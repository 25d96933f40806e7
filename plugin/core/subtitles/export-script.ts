import { DoukiError } from '../util/errors.ts';
import type { Match } from '../match/types.ts';
import { sectionEndOf } from '../time/time-map.ts';
import { combine, selfContained } from './ass/combine.ts';
import { infoKey, playRes, type Script } from './ass/model.ts';
import { parseScript } from './ass/parse.ts';
import { resample } from './ass/resample.ts';
import { formatScript } from './ass/write.ts';
import { distinctFonts } from './fonts/distinct-fonts.ts';
import { fontsOf, withFonts } from './fonts/embedded-fonts.ts';
import { pickTrack } from './language.ts';
import { retimeEvents } from './retime.ts';
import { scriptFromCues } from './script-from-cues.ts';
import { withoutSharedLines } from './shared-lines.ts';
import { ASS_TIME, formatTimestamp } from './timestamp.ts';
import type { FontFile, SubtitledSection } from './types.ts';
import { oneLine } from './warnings.ts';

export interface ExportOptions {
  /** A BCP 47 tag, or several in order of preference. A section without any of them gives its first track. */
  language?: string | readonly string[];
  /** Puts the sections' fonts into the script's `[Fonts]`, so that it needs no other file. Default false. */
  embedFonts?: boolean;
}

/** The settings that change how a script is drawn. The rest of `[Script Info]` describes one section only. */
const DRAWING_INFO =
  /^(scripttype|(play|layout)res[xy]|wrapstyle|scaledborderandshadow|ycbcr matrix|kerning|collisions)$/;

/** One ASS script, timed against the media, with every matched section's subtitles in their place, each line once. */
export function exportScript(
  matches: readonly Match[],
  sections: Iterable<SubtitledSection>,
  { language, embedFonts = false }: ExportOptions = {},
): string {
  const ordered = matches.toSorted((a, b) => a.start - b.start);
  const matched = matchedSections(ordered, sections);
  const placed = [...matched.values()].flatMap((section) => {
    const track = pickTrack(section.tracks, language);
    const own = ordered.filter((match) => match.section === section.name);
    return track ? { script: parseScript(track.script), matches: own } : [];
  });
  const scripts = withoutSharedLines(placed).map((script, i) =>
    selfContained({ ...script, events: retimeEvents(script.events, placed[i].matches) }),
  );

  // Margins and clips are whole numbers, so the finest coordinates lose the least.
  const [finest = parseScript(scriptFromCues([]))] = scripts.toSorted((a, b) => playRes(b).height - playRes(a).height);
  const info = [
    '; Synced by Douki',
    ...ordered.map((match) => describe(match, matched.get(match.section)?.source)),
    ...finest.info.filter((line) => DRAWING_INFO.test(infoKey(line))),
  ];
  const empty: Script = { info, styles: scripts.length ? [] : finest.styles, events: [], others: [] };
  const whole = scripts.reduce((host, script) => combine(host, resample(script, host)), empty);
  const fonts = [...scripts.flatMap(fontsOf), ...(embedFonts ? exportFonts(ordered, matched.values()) : [])];
  return formatScript(withFonts(whole, fonts));
}

/** The fonts of the matched sections, each once, under names that are unique and safe for files and attachments. */
export function exportFonts(matches: readonly Match[], sections: Iterable<SubtitledSection>): FontFile[] {
  return distinctFonts([...matchedSections(matches, sections).values()].flatMap((section) => section.fonts));
}

function matchedSections(matches: readonly Match[], sections: Iterable<SubtitledSection>) {
  const byName = new Map(Array.from(sections, (section) => [section.name, section]));
  const matched = new Map<string, SubtitledSection>();
  for (const { section: name } of matches) {
    const section = byName.get(name);
    if (!section) throw new DoukiError('invalid-argument', `the matched section "${oneLine(name)}" was not given`);
    matched.set(name, section);
  }
  return matched;
}

function describe(match: Match, source: SubtitledSection['source']): string {
  const { section, start, end, sectionStart, rate } = match;
  const time = (seconds: number) => formatTimestamp(seconds * 1000, ASS_TIME);
  const sectionEnd = sectionEndOf(match);
  const speed = Math.abs(rate - 1) < 0.00005 ? '' : ` at ${rate.toFixed(4)}x`;
  const origin = source ? `, from ${source.file} at ${time(source.start)}` : '';
  const place = `${time(start)} to ${time(end)}`;
  return oneLine(`; ${place}: section "${section}" (${time(sectionStart)} to ${time(sectionEnd)}${speed})${origin}`);
}
