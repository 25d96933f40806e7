import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Font } from '../../core/format/types.ts';
import { FONT_NAME } from '../files/names.ts';
import { statOf } from '../files/read.ts';
import { withScratchFolder } from '../files/scratch.ts';
import { inputArguments, type MediaInfo, type MediaStream } from './probe.ts';
import { fileUrl, runFfmpeg } from './process.ts';

/** Codecs that we read ourselves, with ffmpeg's name for their file format. ffmpeg turns other text into ASS. */
const COPIED_FORMATS: Record<string, string> = { ass: 'ass', ssa: 'ass', subrip: 'srt', webvtt: 'webvtt' };
const CONVERTED_CODECS = ['mov_text', 'text', 'eia_608'];

export const isText = ({ codec }: MediaStream): boolean => codec in COPIED_FORMATS || CONVERTED_CODECS.includes(codec);

export const isFont = ({ codec, mimeType = '', fileName = '' }: MediaStream): boolean =>
  ['ttf', 'otf'].includes(codec) || /font|opentype/i.test(mimeType) || FONT_NAME.test(fileName);

/** The subtitle files of some of the media's tracks, on our clock. It takes one pass over the media. */
export function extractSubtitles(
  info: MediaInfo,
  streams: readonly MediaStream[],
  signal?: AbortSignal,
): Promise<Uint8Array[]> {
  return withScratchFolder(async (folder) => {
    const pathOf = ({ index }: MediaStream) => join(folder, `${index}`);
    const outputs = [...new Set(streams)].flatMap((stream) => {
      const format = COPIED_FORMATS[stream.codec];
      const codec = format ? ['-c', 'copy', '-f', format] : ['-c', 'ass', '-f', 'ass'];
      return ['-map', `0:${stream.index}`, ...codec, fileUrl(pathOf(stream))];
    });
    if (streams.length > 0) await runFfmpeg([...inputArguments(info), ...outputs], { media: info.path, signal });
    return Promise.all(streams.map((stream) => readFile(pathOf(stream))));
  });
}

/** The fonts attached to the media. They are written out under numbers: the names in the file are never a path. */
export function extractFonts(info: MediaInfo, signal?: AbortSignal): Promise<Font[]> {
  const streams = info.attachments.filter(isFont);
  if (streams.length === 0) return Promise.resolve([]);
  return withScratchFolder(async (folder) => {
    const pathOf = (index: number) => join(folder, `${index}`);
    const dumps = streams.flatMap(({ index }) => [`-dump_attachment:${index}`, fileUrl(pathOf(index))]);
    // ffmpeg insists on an output.
    const nothing = ['-map', '0:a:0', '-c', 'copy', '-t', '0', '-f', 'null', '-'];
    await runFfmpeg([...dumps, ...inputArguments(info), ...nothing], { media: info.path, signal });
    const fonts: Font[] = [];
    for (const { index, fileName } of streams) {
      if (await statOf(pathOf(index))) fonts.push({ name: fileName ?? 'font', data: await readFile(pathOf(index)) });
    }
    return fonts;
  });
}
