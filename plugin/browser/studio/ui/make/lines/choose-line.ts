import type { ScriptLine } from '../../../../../core/subtitles/edit/lines.ts';
import { chosenLine } from '../../../state/document.ts';
import type { Transport } from '../../viewer/playback.ts';

/** Seconds into a line at which it is shown when chosen. A judgement: past most fades. */
export const PAST_FADE = 0.25;

/** Chooses a line, and shows it in the preview unless that is playing. */
export function chooseLine({ start, end, source }: ScriptLine, playback: Transport): void {
  chosenLine.value = source.number;
  if (!playback.isPlaying.value) playback.seek(Math.min(start + PAST_FADE, (start + end) / 2));
}
