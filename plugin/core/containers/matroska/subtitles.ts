import { Unzlib, unzlibSync } from 'fflate';
import { type Bytes, concat } from '../../util/bytes.ts';
import { toDoukiError } from '../../util/errors.ts';
import { inflateWithin } from '../../util/inflate.ts';
import { childrenOf, dataOf, type Element, mastersOf, uintOf } from './ebml.ts';
import type { Block, MatroskaFile } from './file.ts';
import { ID } from './schema.ts';
import type { MatroskaTrack } from './tracks.ts';

/** Seconds for which a cue shows if its block does not say. Chosen, not measured: about one line's reading time. */
const DEFAULT_CUE_DURATION = 3;
/** The most that compressed subtitles may unpack to, in all: a bound on memory, the same as for a subtitle file. */
const MAX_INFLATED_SIZE = 64 << 20;
/** The most that all the tracks read may hold: a bound on memory, with room for several that are heavily typeset. */
const MAX_SIZE = 256 << 20;
/** A packed block up to this size goes through one buffer, with room for deflate's greatest ratio. A stream costs more. */
const SMALL_BLOCK = { packed: 1024, inflated: 1024 * 1032 };
const SCOPE = { frames: 1, codecPrivate: 2 };
const COMPRESSION = { zlib: 0, headerStripping: 3 };

/** What a text track holds, decompressed but not decoded. Times are in seconds. */
export interface TrackContent {
  track: MatroskaTrack;
  codecPrivate: Bytes;
  blocks: { start: number; end: number; data: Bytes; addition?: Bytes }[];
  /** Why not all of it could be read. */
  fault?: string;
}

/** Reads text tracks in one pass over the file. A fault in one track costs only that track. */
export async function readTextTracks(
  file: MatroskaFile,
  tracks: readonly MatroskaTrack[],
  onProgress?: (fraction: number) => void,
): Promise<TrackContent[]> {
  const decoder = new ContentDecoder();
  const contents = tracks.map((track): TrackContent => ({ track, codecPrivate: new Uint8Array(), blocks: [] }));
  const byNumber = new Map(contents.map((content) => [content.track.number, content]));
  const decode = (content: TrackContent, scope: number, packed: Bytes) => {
    try {
      return decoder.text(content.track.entry, scope, packed);
    } catch (error) {
      content.fault ??= toDoukiError(error).message;
      return new Uint8Array();
    }
  };

  for (const content of contents) {
    const packed = dataOf(content.track.entry, ID.CodecPrivate);
    if (packed) content.codecPrivate = decode(content, SCOPE.codecPrivate, packed);
  }
  try {
    for await (const { children } of tracks.length ? file.clusters(onProgress) : []) {
      for (const { block } of children) {
        const content = block && byNumber.get(block.track);
        if (!content || content.fault) continue;
        const data = decode(content, SCOPE.frames, await file.read(block.frame.start, block.frame.end));
        const [more = []] = mastersOf(await file.children(block.additions), ID.BlockMore);
        // mkvmerge compresses an addition as it does a frame.
        const packed = dataOf(more, ID.BlockAdditional);
        const addition = packed && decode(content, SCOPE.frames, packed);
        if (!content.fault) content.blocks.push({ ...timesOf(block, content.track, file.tick), data, addition });
      }
    }
  } catch (error) {
    for (const content of contents) content.fault ??= toDoukiError(error).message;
  }
  return contents;
}

function timesOf({ time, duration }: Block, { entry }: MatroskaTrack, tick: number) {
  const usual = uintOf(entry, ID.DefaultDuration, 0) / 1e9 || DEFAULT_CUE_DURATION;
  return { start: time * tick, end: time * tick + (duration === undefined ? usual : duration * tick) };
}

/** Undoes a track's ContentEncodings, within one budget for the whole file. */
class ContentDecoder {
  private size = 0;
  private inflatedSize = 0;
  private buffer?: Bytes;

  /** Some muxers end text with a NUL, as C does. It is cut there. */
  text(entry: Element[], scope: number, packed: Bytes): Bytes {
    let data = packed;
    for (const { data: encoded } of childrenOf(dataOf(entry, ID.ContentEncodings)).reverse()) {
      const encoding = childrenOf(encoded);
      if (!(uintOf(encoding, ID.ContentEncodingScope, SCOPE.frames) & scope)) continue;
      const settings = dataOf(encoding, ID.ContentCompression);
      const compression = childrenOf(settings);
      const algorithm = settings && uintOf(compression, ID.ContentCompAlgo, COMPRESSION.zlib);
      if (algorithm === COMPRESSION.zlib) data = this.inflate(data);
      else if (algorithm === COMPRESSION.headerStripping) {
        data = concat([dataOf(compression, ID.ContentCompSettings) ?? new Uint8Array(), data]);
      } else throw new Error('they are encrypted or use an unknown compression');
    }
    this.size += data.length;
    if (this.size > MAX_SIZE) throw new Error('they take more than 256 MiB');
    return data.includes(0) ? data.subarray(0, data.indexOf(0)) : data;
  }

  private inflate(packed: Bytes): Bytes {
    const room = MAX_INFLATED_SIZE - this.inflatedSize;
    const data =
      packed.length <= SMALL_BLOCK.packed
        ? unzlibSync(packed, { out: (this.buffer ??= new Uint8Array(SMALL_BLOCK.inflated)) }).slice()
        : inflateWithin(new Unzlib(), packed, room);
    if (!data || data.length > room) throw new Error('they unpack to more than 64 MiB');
    this.inflatedSize += data.length;
    return data;
  }
}
