import { addTextTracks } from '../../containers/matroska/writer.ts';
import type { Splice } from '../../containers/splice.ts';
import type { ByteSource } from '../../containers/types.ts';
import { fontMimeType } from '../fonts/font-file.ts';
import { matroskaLanguage } from '../language-tags.ts';
import { scriptToMatroska } from '../matroska.ts';
import type { FontFile } from '../types.ts';
import type { EmbeddedTrack } from './read.ts';

/** An MKV or WebM file with ASS tracks and fonts added. */
export async function addSubtitles(
  original: ByteSource,
  tracks: EmbeddedTrack[],
  fonts: FontFile[],
  onProgress?: (fraction: number) => void,
): Promise<Splice> {
  const textTracks = tracks.map(({ script, ...track }) => ({
    ...track,
    ...scriptToMatroska(script),
    codec: 'S_TEXT/ASS',
    legacyLanguage: matroskaLanguage(track.language),
  }));
  const attachments = fonts.map(({ name, data }) => ({ name, data, mediaType: fontMimeType(data) }));
  return addTextTracks(original, textTracks, attachments, onProgress);
}
