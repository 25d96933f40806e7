import { MatroskaFile } from '../../containers/matroska/file.ts';
import { addTextTracks } from '../../containers/matroska/writer.ts';
import type { Splice } from '../../containers/splice.ts';
import type { ByteSource, Chapter } from '../../containers/types.ts';
import { fontMimeType } from '../fonts/font-file.ts';
import { matroskaLanguage } from '../../util/language-tags.ts';
import { scriptToMatroska } from '../matroska.ts';
import type { FontFile } from '../types.ts';
import type { EmbeddedOptions, EmbeddedTrack } from './read.ts';

interface AddOptions extends EmbeddedOptions {
  chapters?: Chapter[];
  onWarning?: (message: string) => void;
}

/** An MKV or WebM file with ASS tracks and fonts added, and `chapters` if it has none. All are in media time. */
export async function addSubtitles(
  original: ByteSource,
  tracks: readonly (EmbeddedTrack & { isFirst?: boolean })[],
  fonts: readonly FontFile[],
  { origin = 0, chapters = [], onProgress, onWarning }: AddOptions = {},
): Promise<Splice> {
  const onContainerClock = <Span extends { start: number; end: number }>(spans: Span[]) =>
    spans.map((span) => ({ ...span, start: span.start + origin, end: span.end + origin }));
  const textTracks = tracks.map(({ script, ...track }) => {
    const { codecPrivate, blocks } = scriptToMatroska(script);
    const legacyLanguage = matroskaLanguage(track.language);
    return { ...track, codec: 'S_TEXT/ASS', codecPrivate, blocks: onContainerClock(blocks), legacyLanguage };
  });
  const attachments = fonts.map(({ name, data }) => ({ name, data, mediaType: fontMimeType(data) }));
  const additions = { tracks: textTracks, attachments, chapters: onContainerClock(chapters) };
  const file = await MatroskaFile.open(original);
  if (file.isCutShort) onWarning?.('it is cut short, so the copy ends with its last whole frame');
  return addTextTracks(file, additions, onProgress);
}
