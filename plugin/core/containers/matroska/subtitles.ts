import { type Bytes, concat } from '../../bytes.ts';
import { toDoukiError } from '../../errors.ts';
import type { TextBlock } from '../types.ts';
import { childrenOf, dataOf, type Element, textOf, uintOf } from './ebml.ts';
import type { MatroskaFile } from './file.ts';
import { ID, TRACK_TYPE } from './schema.ts';

/** Seconds for which a cue shows if its block does not say. Chosen, not measured: about one line's reading time. */
const DEFAULT_CUE_DURATION = 3;
/** The most that compressed subtitles may unpack to, in all: a bound on memory, the same as for a subtitle file. */
const MAX_INFLATED_SIZE = 64 << 20;
const SCOPE = { frames: 1, codecPrivate: 2 };
const COMPRESSION = { zlib: 0, headerStripping: 3 };

export interface TextTrack {
  number: number;
  codec: string;
  codecPrivate: string;
  language: string;
  label?: string;
  isDefault: boolean;
  blocks: readonly TextBlock[];
}

/** The subtitle tracks whose CodecID passes `isText`, decompressed. Each other one gets a warning. */
export async function readTextTracks(
  file: MatroskaFile,
  isText: (codec: string) => boolean,
  onProgress?: (fraction: number) => void,
): Promise<{ tracks: TextTrack[]; warnings: string[] }> {
  const tracks: TextTrack[] = [];
  const warnings: string[] = [];
  const decoder = new ContentDecoder();

  const wanted = new Map<number, { entry: Element[]; codec: string; blocks: TextBlock[] }>();
  for (const entry of file.tracks) {
    if (uintOf(entry, ID.TrackType, 0) !== TRACK_TYPE.subtitle) continue;
    const codec = textOf(entry, ID.CodecID);
    if (isText(codec)) wanted.set(uintOf(entry, ID.TrackNumber, 0), { entry, codec, blocks: [] });
    else warnings.push(`A ${codec} subtitle track is not text, so it was not read.`);
  }

  try {
    for await (const { children } of wanted.size ? file.clusters(onProgress) : []) {
      for (const { block } of children) {
        const track = block && wanted.get(block.track);
        if (!track) continue;
        const start = block.time * file.tick;
        const end = start + (block.duration === undefined ? DEFAULT_CUE_DURATION : block.duration * file.tick);
        const frame = await file.read(block.frame.start, block.frame.end);
        track.blocks.push({ start, end, data: await decoder.text(track.entry, SCOPE.frames, frame) });
      }
    }
  } catch (error) {
    warnings.push(`Only part of the subtitles could be read: ${toDoukiError(error).message}.`);
  }

  for (const [number, { entry, codec, blocks }] of wanted) {
    if (!blocks.length) continue;
    try {
      const codecPrivate = await decoder.text(entry, SCOPE.codecPrivate, dataOf(entry, ID.CodecPrivate));
      tracks.push({
        number,
        codec,
        codecPrivate,
        // English is Matroska's default.
        language: textOf(entry, ID.LanguageBCP47) || textOf(entry, ID.Language) || 'eng',
        label: textOf(entry, ID.Name) || undefined,
        isDefault: uintOf(entry, ID.FlagDefault, 1) === 1,
        blocks,
      });
    } catch (error) {
      warnings.push(`Subtitle track ${number} could not be read: ${toDoukiError(error).message}.`);
    }
  }

  return { tracks, warnings };
}

/** Undoes a track's ContentEncodings, within one budget for the whole file. */
class ContentDecoder {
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
