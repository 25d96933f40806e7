// What the engine loads only for lines that jassub does not draw, two sections at once, or a download.
import type { Cue } from '../../render/types.ts';
import type { Match } from '../../../core/match/types.ts';
import { parseScript } from '../../../core/subtitles/ass/parse.ts';
import { formatScript } from '../../../core/subtitles/ass/write.ts';
import { vttCueText } from '../../../core/subtitles/cue-markup.ts';
import { withoutSharedLines } from '../../../core/subtitles/shared-lines.ts';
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

export function editSharedLines(scripts: { script: string; matches: readonly Match[] }[]): (string | null)[] {
  const placed = scripts.map(({ script, matches }) => ({ script: parseScript(script), matches }));
  return withoutSharedLines(placed).map((script, i) => (script === placed[i].script ? null : formatScript(script)));
}
