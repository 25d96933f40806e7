import { DoukiError } from '../../core/util/errors.ts';
import { extensionOf } from '../files/names.ts';

/** What a sync can write: subtitles, the video with them muxed in, or a segmented WebVTT rendition for HLS. */
export type SyncFormat = 'ass' | 'srt' | 'vtt' | 'mkv' | 'm3u8';

export const SYNC_FORMATS: readonly SyncFormat[] = ['ass', 'srt', 'vtt', 'mkv', 'm3u8'];

export function syncFormatOf(output: string, asked: string = extensionOf(output)): SyncFormat {
  const format = SYNC_FORMATS.find((known) => known === asked);
  if (format) return format;
  throw new DoukiError('invalid-argument', `the output must be one of .${SYNC_FORMATS.join(', .')}`, { url: output });
}
