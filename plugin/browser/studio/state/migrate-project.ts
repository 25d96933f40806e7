// Version 1 of a stored project kept the pasted lyrics with the section, apart from the lines that were timed from them.
import { withUntappedRows, type Sheet } from '../../../core/subtitles/edit/lyric-sheet.ts';
import { PRESETS } from '../../../core/subtitles/edit/presets.ts';
import { styleRanges } from '../../../core/subtitles/style-ranges.ts';
import { lyricsTrackOf, newLyricsTrack, withLyricsTrack, type Draft, type Project } from './project.ts';

export interface ProjectV1 extends Project {
  drafts: (Draft & { lyrics?: Sheet & { preset: string } })[];
}

/** A tapped track's id was this and its section's. */
const TAPPED = 'lyrics-';

/** It gives the same result in every tab, and each time: the project is stored anew only once it is changed. */
export function fromVersion1(stored: ProjectV1): Project {
  let project: Project = {
    ...stored,
    drafts: [],
    tracks: stored.tracks.map((track) =>
      track.id.startsWith(TAPPED) ? { ...track, isTapped: true, draftId: track.id.slice(TAPPED.length) } : track,
    ),
  };
  for (const { lyrics, ...draft } of stored.drafts) {
    project.drafts.push(draft);
    if (!lyrics) continue;
    const preset = PRESETS.find(({ name }) => name === lyrics.preset);
    const track = lyricsTrackOf(draft, project) ?? { ...newLyricsTrack(preset), id: TAPPED + draft.id };
    const { script, untimed } = withUntappedRows(track.script, lyrics);
    project = withLyricsTrack(project, draft, { ...track, script, untimed, styles: styleRanges(script) });
  }
  return project;
}
