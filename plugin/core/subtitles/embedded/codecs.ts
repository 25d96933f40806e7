// Matroska's text subtitle codecs, and how the blocks of each become a script.
import type { TextBlock } from '../../containers/types.ts';
import { scriptFromMatroska } from '../matroska.ts';
import { readSubtitles } from '../read.ts';
import { formatTimestamp, VTT_TIME } from '../timestamp.ts';
import type { Warn } from '../types.ts';

type ToScript = (codecPrivate: string, blocks: readonly TextBlock[], warn: Warn) => string;

/** Puts blocks back into the file that they came from, so that the usual reader deals with their markup. */
function scriptFromMarkup(format: 'srt' | 'vtt', blocks: readonly TextBlock[], warn: Warn): string {
  const cues = blocks.map(({ start, end, data, addition = '' }, i) => {
    const times = [start, end].map((seconds) => formatTimestamp(seconds * 1000, VTT_TIME)).join(' --> ');
    const timing = format === 'srt' ? times.replaceAll('.', ',') : `${times} ${addition.split(/[\r\n]/, 1)[0]}`;
    return `${i + 1}\n${timing}\n${data.trim().replace(/[\r\n]+/g, '\n')}\n`;
  });
  const { script, warnings } = readSubtitles([...(format === 'vtt' ? ['WEBVTT\n'] : []), ...cues].join('\n'));
  for (const { message } of warnings) warn(message);
  return script;
}

const fromSrt: ToScript = (_, blocks, warn) => scriptFromMarkup('srt', blocks, warn);

/** WebM puts a cue's identifier and settings on two lines before its text. */
const fromWebm: ToScript = (_, blocks, warn) => {
  const cues = blocks.map((block) => {
    const [, addition, ...lines] = block.data.split(/\r\n?|\n/);
    return { ...block, addition, data: lines.join('\n') };
  });
  return scriptFromMarkup('vtt', cues, warn);
};

/** By CodecID. */
export const TEXT_CODECS = new Map<string, ToScript>([
  ['S_TEXT/ASS', scriptFromMatroska],
  ['S_TEXT/SSA', scriptFromMatroska],
  ['S_ASS', scriptFromMatroska],
  ['S_SSA', scriptFromMatroska],
  ['S_TEXT/UTF8', fromSrt],
  ['S_TEXT/ASCII', fromSrt],
  ['S_TEXT/WEBVTT', (_, blocks, warn) => scriptFromMarkup('vtt', blocks, warn)],
  ['D_WEBVTT/SUBTITLES', fromWebm],
  ['D_WEBVTT/CAPTIONS', fromWebm],
  ['D_WEBVTT/DESCRIPTIONS', fromWebm],
]);
