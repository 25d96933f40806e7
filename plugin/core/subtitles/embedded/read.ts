// From the subtitle tracks of a media file to ASS scripts.
import { concat, textBytes } from '../../util/bytes.ts';
import { readMatroskaChapters } from '../../containers/matroska/chapters.ts';
import { MatroskaFile } from '../../containers/matroska/file.ts';
import { TRACK_TYPE } from '../../containers/matroska/schema.ts';
import { readTextTracks, type TrackContent } from '../../containers/matroska/subtitles.ts';
import { type MatroskaTrack, tracksOf } from '../../containers/matroska/tracks.ts';
import { onMediaClock } from '../../time/time-map.ts';
import { readMp4Chapters } from '../../containers/mp4/chapters.ts';
import { readTimedText } from '../../containers/mp4/subtitles.ts';
import type { ByteSource, Chapter, TrackTraits } from '../../containers/types.ts';
import { toDoukiError } from '../../util/errors.ts';
import { decodeAs } from '../encoding/decode-as.ts';
import { decodeText } from '../encoding/decode-text.ts';
import { isFont } from '../fonts/font-file.ts';
import { scriptFromCues } from '../script-from-cues.ts';
import type { FontFile, Warn } from '../types.ts';
import { collectWarnings } from '../warnings.ts';
import { TEXT_CODECS } from './codecs.ts';

export interface EmbeddedTrack extends TrackTraits {
  script: string;
}

/** The subtitles, fonts and chapters inside a media file, in media time. */
export interface Embedded {
  tracks: EmbeddedTrack[];
  fonts: FontFile[];
  chapters: Chapter[];
  warnings: string[];
}

export interface EmbeddedOptions {
  /** The container's timestamp at media time 0. */
  origin?: number;
  onProgress?: (fraction: number) => void;
}

/** What could be read of a track. */
export interface TrackReading {
  script?: string;
  /** Why that is not all of it. */
  fault?: string;
  warnings: string[];
}

/** Matroska's text is UTF-8, but ffmpeg copies a file in a code page as it is. */
function encodingOf({ codecPrivate, blocks }: TrackContent, warn: Warn): string {
  // Without a time in it, text is taken for a binary file, whose encoding is not looked into.
  const bytes = concat([textBytes('0:00\n'), codecPrivate, ...blocks.flatMap(({ data }) => [[0x0a], data])]);
  try {
    return decodeText(bytes, undefined, warn).encoding;
  } catch {
    warn('its text is not UTF-8, so some letters may be wrong');
    return 'utf-8';
  }
}

function toScript(content: TrackContent, origin: number): TrackReading {
  const { warnings, warn } = collectWarnings();
  let { fault } = content;
  let script: string | undefined;
  try {
    const encoding = encodingOf(content, warn);
    const blocks = onMediaClock(content.blocks, origin).map(({ data, addition, ...times }) => ({
      ...times,
      data: decodeAs(data, encoding),
      addition: addition && decodeAs(addition, encoding),
    }));
    const convert = TEXT_CODECS.get(content.track.codec);
    if (blocks.length) script = convert?.(decodeAs(content.codecPrivate, encoding), blocks, warn);
    else if (!fault) warn('it has no lines');
  } catch (error) {
    fault ??= toDoukiError(error).message;
  }
  return { script, fault, warnings: warnings.map(({ message }) => message) };
}

/** The scripts of some of a Matroska file's text tracks, in one pass over it. */
export async function readMatroskaScripts(
  file: MatroskaFile,
  tracks: readonly MatroskaTrack[],
  { origin = 0, onProgress }: EmbeddedOptions,
): Promise<TrackReading[]> {
  return (await readTextTracks(file, tracks, onProgress)).map((content) => toScript(content, origin));
}

/** The text subtitle tracks, the fonts and the chapters of an MKV or WebM file. */
export async function readMatroskaSubtitles(source: ByteSource, options: EmbeddedOptions = {}): Promise<Embedded> {
  const file = await MatroskaFile.open(source);
  const chapters = onMediaClock(await readMatroskaChapters(file), options.origin ?? 0);
  const found: Embedded = { tracks: [], fonts: [], chapters, warnings: [] };
  const subtitles = tracksOf(file).filter(({ type, codec }) => type === TRACK_TYPE.subtitle || TEXT_CODECS.has(codec));
  const text = subtitles.filter(({ codec }) => TEXT_CODECS.has(codec));
  for (const { codec } of subtitles.filter((track) => !text.includes(track))) {
    found.warnings.push(`A ${codec} subtitle track is not text, so it was not read.`);
  }
  for (const [i, { script, fault, warnings }] of (await readMatroskaScripts(file, text, options)).entries()) {
    const name = `Subtitle track ${subtitles.indexOf(text[i])}`;
    if (script) found.tracks.push({ ...text[i].traits, script });
    if (fault) found.warnings.push(`${name} could ${script ? 'be read only in part' : 'not be read'}: ${fault}.`);
    found.warnings.push(...warnings.map((warning) => `${name}: ${warning}.`));
  }
  if (file.isCutShort) found.warnings.push('The file is cut short, so its end is missing.');

  for (const { name, data } of await file.attachments()) {
    if (!isFont(await file.read(data.start, data.start + 4))) continue;
    found.fonts.push({ name, data: await file.read(data.start, data.end) });
  }
  return found;
}

/** The timed-text tracks and the chapters of an MP4 or QuickTime file. */
export async function readMp4Subtitles(source: ByteSource, { origin = 0 }: EmbeddedOptions = {}): Promise<Embedded> {
  const { tracks, warnings } = await readTimedText(source);
  const found: Embedded = { tracks: [], fonts: [], chapters: [], warnings };
  for (const { blocks, ...traits } of tracks) {
    try {
      const cues = onMediaClock(blocks, origin).map(({ start, end, data }) => ({ start, end, text: data }));
      found.tracks.push({ ...traits, script: scriptFromCues(cues) });
    } catch (error) {
      warnings.push(`A subtitle track was not read: ${toDoukiError(error).message}.`);
    }
  }
  try {
    found.chapters = onMediaClock(await readMp4Chapters(source), origin);
  } catch (error) {
    warnings.push(`The chapter track was not read: ${toDoukiError(error).message}.`);
  }
  return found;
}
