import { DoukiError } from '../../core/util/errors.ts';
import { parseScript } from '../../core/subtitles/ass/parse.ts';
import { styleKey } from '../../core/subtitles/ass/styles.ts';
import type { JobOptions } from '../job.ts';
import type { ReadTrack } from './read-tracks.ts';

/** Fails if no line has any of the styles asked for. A season's command may name one that an episode lacks: that warns. */
export function checkStyles(
  tracks: readonly ReadTrack[],
  styles: readonly string[],
  media: string,
  { onWarning }: JobOptions,
): void {
  if (styles.length === 0) return;
  const events = tracks.flatMap(({ track }) => parseScript(track.script).events).filter(({ comment }) => !comment);
  const used = new Map(events.map(({ style }) => [styleKey(style), style]));
  const missing = styles.filter((style) => !used.has(styleKey(style)));
  if (missing.length === 0) return;
  const offer = used.size > 0 ? `the styles are ${[...used.values()].join(', ')}` : 'there are no subtitles';
  const message = `no line has the style ${missing.join(' or ')}; ${offer}`;
  if (missing.length === styles.length) throw new DoukiError('invalid-argument', message, { url: media });
  onWarning?.(`${media}: ${message}`);
}
