// From the subtitle tracks of a media file to ASS scripts.
import { MatroskaFile } from '../../containers/matroska/file.ts';
import { readTextTracks } from '../../containers/matroska/subtitles.ts';
import { readTimedText } from '../../containers/mp4/subtitles.ts';
import type { ByteSource, TextBlock } from '../../containers/types.ts';
import { toDoukiError } from '../../errors.ts';
import { isFont } from '../fonts/font-file.ts';
import { scriptFromMatroska } from '../matroska.ts';
import { readSubtitles } from '../read.ts';
import { scriptFromCues } from '../script-from-cues.ts';
import type { FontFile } from '../types.ts';

export interface EmbeddedTrack {
  script: string;
  language: string;
  label?: string;
  /** Whether players should pick it over the file's other subtitle tracks. */
  isDefault: boolean;
}

/** The subtitles and fonts inside a media file. The scripts are timed against the media. */
export interface Embedded {
  tracks: EmbeddedTrack[];
  fonts: FontFile[];
  warnings: string[];
}

type ToScript = (codecPrivate: string, blocks: readonly TextBlock[]) => string;

const fromSrt: ToScript = (_, blocks) => scriptFromMarkup('srt', blocks);
/** WebM puts a cue's identifier and settings on two lines before its text. */
const fromWebm: ToScript = (_, blocks) =>
  scriptFromMarkup(
    'vtt',
    blocks.map((block) => ({ ...block, data: block.data.split('\n').slice(2).join('\n') })),
  );

const CODECS = new Map<string, ToScript>([
  ['S_TEXT/ASS', scriptFromMatroska],
  ['S_TEXT/SSA', scriptFromMatroska],
  ['S_ASS', scriptFromMatroska],
  ['S_SSA', scriptFromMatroska],
  ['S_TEXT/UTF8', fromSrt],
  ['S_TEXT/ASCII', fromSrt],
  ['S_TEXT/WEBVTT', (_, blocks) => scriptFromMarkup('vtt', blocks)],
  ['D_WEBVTT/SUBTITLES', fromWebm],
  ['D_WEBVTT/CAPTIONS', fromWebm],
]);

/** The text subtitle tracks and the fonts of an MKV or WebM file. */
export async function readMatroskaSubtitles(
  source: ByteSource,
  onProgress?: (fraction: number) => void,
): Promise<Embedded> {
  const file = await MatroskaFile.open(source);
  const { tracks, warnings } = await readTextTracks(file, (codec) => CODECS.has(codec), onProgress);
  const found: Embedded = { tracks: [], fonts: [], warnings };
  for (const { number, codec, codecPrivate, blocks, ...track } of tracks) {
    try {
      const toScript = CODECS.get(codec) as ToScript;
      found.tracks.push({ ...track, script: toScript(codecPrivate, blocks) });
    } catch (error) {
      warnings.push(`Subtitle track ${number} could not be read: ${toDoukiError(error).message}.`);
    }
  }

  for (const { name, data } of await file.attachments()) {
    if (!isFont(await file.read(data.start, data.start + 4))) continue;
    found.fonts.push({ name, data: await file.read(data.start, data.end) });
  }
  return found;
}

/** The timed-text tracks of an MP4 or QuickTime file. */
export async function readMp4Subtitles(source: ByteSource): Promise<Embedded> {
  const { tracks, warnings } = await readTimedText(source);
  const found: Embedded = { tracks: [], fonts: [], warnings };
  for (const { language, blocks } of tracks) {
    try {
      const script = scriptFromCues(blocks.map(({ start, end, data }) => ({ start, end, text: data })));
      found.tracks.push({ language, isDefault: false, script });
    } catch (error) {
      warnings.push(`A subtitle track was not read: ${toDoukiError(error).message}.`);
    }
  }
  return found;
}

/** Puts blocks back into the file that they came from, so that the usual reader deals with their markup. */
function scriptFromMarkup(format: 'srt' | 'vtt', blocks: readonly TextBlock[]): string {
  const stamp = (seconds: number) => new Date(Math.max(0, Math.round(seconds * 1000))).toISOString().slice(11, 23);
  const cues = blocks.map(({ start, end, data }, i) => {
    const times = `${stamp(start)} --> ${stamp(end)}`;
    const text = data.trim().replace(/(\r?\n)+/g, '\n');
    return `${i + 1}\n${format === 'srt' ? times.replaceAll('.', ',') : times}\n${text}\n`;
  });
  return readSubtitles([...(format === 'vtt' ? ['WEBVTT\n'] : []), ...cues].join('\n')).script;
}
