// What the engine loads only for lines that jassub does not draw, or for a download.
import type { Cue } from '../../render/types.ts';
import { vttCueText } from '../../../core/subtitles/cue-markup.ts';
import { styledCues } from '../../../core/subtitles/styled-cues.ts';

export { exportScript } from '../../../core/subtitles/export-script.ts';

/** A script's lines for the DOM renderer or a text track, without drawings or repeated effect layers. */
export function trackCues(script: string): Cue[] {
  return styledCues(script).map((cue) => ({
    ...cue,
    text: vttCueText(cue),
    top: cue.alignment >= 7,
    depth: cue.anchor.y,
  }));
}
