import { toDoukiError } from '../../../core/errors.ts';
import { scriptFromMatroska } from '../../../core/subtitles/matroska.ts';
import { childrenOf, concat, dataOf, ID, textOf, uintOf, type Bytes, type Element } from './ebml.ts';
import { isFont, scriptFromMarkup, type Embedded, type TextBlock } from './embedded.ts';
import { MatroskaFile, TRACK_TYPE } from './matroska-file.ts';

/** Seconds for which a cue shows if its block does not say. */
const DEFAULT_CUE_DURATION = 3;
/** The most that compressed subtitles may unpack to, in all. */
const MAX_INFLATED_SIZE = 64 << 20;
const SCOPE = { frames: 1, codecPrivate: 2 };
const COMPRESSION = { zlib: 0, headerStripping: 3 };

type ToScript = (codecPrivate: string, blocks: TextBlock[]) => string;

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
export async function readMatroskaSubtitles(blob: Blob, onProgress?: (fraction: number) => void): Promise<Embedded> {
  const file = await MatroskaFile.open(blob);
  const found: Embedded = { tracks: [], fonts: [], warnings: [] };
  const unpacker = new Unpacker();

  const wanted = new Map<number, { entry: Element[]; toScript: ToScript; blocks: TextBlock[] }>();
  for (const entry of file.tracks) {
    if (uintOf(entry, ID.TrackType, 0) !== TRACK_TYPE.subtitle) continue;
    const codec = textOf(entry, ID.CodecID);
    const toScript = CODECS.get(codec);
    if (toScript) wanted.set(uintOf(entry, ID.TrackNumber, 0), { entry, toScript, blocks: [] });
    else found.warnings.push(`A ${codec} subtitle track is not text, so it was not read.`);
  }

  try {
    for await (const { children } of wanted.size ? file.clusters(onProgress) : []) {
      for (const { block } of children) {
        const track = block && wanted.get(block.track);
        if (!track) continue;
        const start = block.time * file.tick;
        const end = start + (block.duration === undefined ? DEFAULT_CUE_DURATION : block.duration * file.tick);
        const frame = await file.read(block.frame.start, block.frame.end);
        track.blocks.push({ start, end, data: await unpacker.text(track.entry, SCOPE.frames, frame) });
      }
    }
  } catch (error) {
    found.warnings.push(`Only part of the subtitles could be read: ${toDoukiError(error).message}.`);
  }

  for (const [number, { entry, toScript, blocks }] of wanted) {
    if (!blocks.length) continue;
    try {
      const codecPrivate = await unpacker.text(entry, SCOPE.codecPrivate, dataOf(entry, ID.CodecPrivate));
      found.tracks.push({
        // English is Matroska's default.
        language: textOf(entry, ID.LanguageBCP47) || textOf(entry, ID.Language) || 'eng',
        label: textOf(entry, ID.Name) || undefined,
        isDefault: uintOf(entry, ID.FlagDefault, 1) === 1,
        script: toScript(codecPrivate, blocks),
      });
    } catch (error) {
      found.warnings.push(`Subtitle track ${number} could not be read: ${toDoukiError(error).message}.`);
    }
  }

  for (const { name, data } of await file.attachments()) {
    if (!isFont(await file.read(data.start, data.start + 4))) continue;
    found.fonts.push({ name, data: await file.read(data.start, data.end) });
  }
  return found;
}

/** Undoes a track's compression, within one budget for the whole file. */
class Unpacker {
  private inflatedSize = 0;

  async text(entry: Element[], scope: number, packed: Bytes = new Uint8Array()): Promise<string> {
    let data = packed;
    for (const { data: encoded } of childrenOf(dataOf(entry, ID.ContentEncodings)).reverse()) {
      const encoding = childrenOf(encoded);
      if (!(uintOf(encoding, ID.ContentEncodingScope, SCOPE.frames) & scope)) continue;
      const settings = dataOf(encoding, ID.ContentCompression);
      const compression = childrenOf(settings);
      const algorithm = settings && uintOf(compression, ID.ContentCompAlgo, COMPRESSION.zlib);
      if (algorithm === COMPRESSION.zlib) data = await this.inflate(data);
      else if (algorithm === COMPRESSION.headerStripping) {
        data = concat([dataOf(compression, ID.ContentCompSettings) ?? new Uint8Array(), data]);
      } else throw new Error('they are encrypted or use an unknown compression');
    }
    return new TextDecoder().decode(data);
  }

  private async inflate(data: Bytes): Promise<Bytes> {
    const reader = new Blob([data]).stream().pipeThrough(new DecompressionStream('deflate')).getReader();
    const parts: Uint8Array[] = [];
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      this.inflatedSize += next.value.length;
      if (this.inflatedSize > MAX_INFLATED_SIZE) throw new Error('they unpack to more than 64 MiB');
      parts.push(next.value);
    }
    return concat(parts);
  }
}
