// What the engine loads only for a text track or a download.
import type { Cue } from '../../render/types.ts';
import { vttCueText } from '../../../core/subtitles/cue-markup.ts';
import { plainCues } from '../../../core/subtitles/plain-cues.ts';

export { exportScript } from '../../../core/subtitles/export-script.ts';

/** A script's lines for a text track, without drawings or repeated effect layers. */
export function trackCues(script: string): Cue[] {
  return plainCues(script).map((cue) => ({
    start: cue.start,
    end: cue.end,
    text: vttCueText(cue),
    top: cue.alignment >= 7,
  }));
}
