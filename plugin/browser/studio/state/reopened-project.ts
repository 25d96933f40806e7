// From a finished section to a project, and back.
import type { Section } from '../../../core/format/types.ts';
import { trimmedRange } from '../../../core/match/trim-fingerprint.ts';
import { sameBytes } from '../../../core/subtitles/fonts/distinct-fonts.ts';
import { styleRanges } from '../../../core/subtitles/style-ranges.ts';
import { isTrimmed, newId, tracksFor, type Draft, type Project } from './project.ts';

const trackId = (index: number) => `section-${index}`;

export function projectOf(original: Section, { name, size }: File): Project {
  const { duration, tracks, fonts } = original;
  return {
    id: newId(),
    source: { name, size, duration },
    audioTrack: 0,
    waveform: undefined,
    tracks: tracks.map((track, i) => ({
      ...track,
      id: trackId(i),
      isDefault: i === 0,
      styles: styleRanges(track.script),
      songs: [],
    })),
    fonts,
    // Another section may have this name, but saving must not change it.
    drafts: [{ id: newId(), name: original.name, start: 0, end: duration, omitted: {} }],
    original,
  };
}

/** What the job `reviseSubtitles` needs. A track that was added and has no lines is left out. */
export function revisionOf(project: Project, draft: Draft, original: Section) {
  const { fonts } = project;
  const earlier = new Map(original.tracks.map(({ script }, i) => [trackId(i), script]));
  const own = original.fonts.filter((font) =>
    // A whole font that is dropped in takes the place of its namesake in the project, but not yet in the section.
    fonts.some(({ name }) => name === font.name),
  );
  return {
    range: isTrimmed(draft, original) ? trimmedRange(original.fingerprint, draft) : undefined,
    tracks: tracksFor(draft, project)
      .filter(({ id, styles }) => earlier.has(id) || styles.length)
      .map(({ id, language, label, script, extra }) => ({
        language,
        ...(label !== undefined && { label }),
        script,
        ...(extra && { extra }),
        isAsItWas: earlier.get(id) === script,
      })),
    own,
    supplied: fonts.filter(({ data }) => !own.some((font) => sameBytes(font.data, data))),
  };
}
