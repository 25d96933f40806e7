// Which subtitles go with a set of matches, given the viewer's choices.
import type { Match } from '../../core/match/types.ts';
import type { Subtitles } from '../render/types.ts';
import { pickTrack } from '../../core/subtitles/language.ts';
import { sectionTimeAt } from '../../core/time/time-map.ts';
import type { Content } from './engine/protocol.ts';
import type { Entry } from './library/library.ts';
import type { Language } from './types.ts';

/** The display parses a script again if its object is new, so each track keeps one. */
const subtitlesOfTracks = new WeakMap<object, Subtitles>();

/** The track of a section that best suits `preferred`, with the section's fonts. */
export function subtitlesOf(content: Content | undefined, preferred: readonly string[]): Subtitles | undefined {
  const track = content && pickTrack(content.tracks, preferred);
  if (!track) return undefined;
  const subtitles = subtitlesOfTracks.get(track) ?? { script: track.script, fonts: content.fonts };
  subtitlesOfTracks.set(track, subtitles);
  return subtitles;
}

/** The languages that these sections have between them, each with the first label that one of them gives it. */
export function languagesOf(entries: Iterable<Entry>): Language[] {
  const found = new Map<string, Language>();
  for (const { content, languages } of entries) {
    const tracks: Language[] = [...(content?.tracks ?? []), ...languages.map((language) => ({ language }))];
    for (const { language, label } of tracks) {
      if (!found.get(language)?.label) found.set(language, label ? { language, label } : { language });
    }
  }
  return [...found.values()];
}

/** The matches moved `delay` seconds later, and cut where they would then start before the media does. */
export function delayed(matches: readonly Match[], delay: number): Match[] {
  return matches
    .map((match) => {
      const moved = { ...match, start: match.start + delay, end: match.end + delay };
      return moved.start < 0 ? { ...moved, start: 0, sectionStart: sectionTimeAt(moved, 0) } : moved;
    })
    .filter((match) => match.start < match.end);
}
