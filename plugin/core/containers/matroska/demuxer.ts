import { type Bytes, readUint } from '../../util/bytes.ts';
import { DoukiError } from '../../util/errors.ts';
import { ByteQueue } from '../byte-queue.ts';
import { frameDuration } from '../codecs.ts';
import { type AudioConfig, type Demuxer, type Frame, MAX_ELEMENT_BYTES } from '../types.ts';
import { type BlockHeader, MAX_BLOCK_HEADER_SIZE, readBlockHeader, unlace } from './block.ts';
import {
  childrenOf,
  dataOf,
  type Element,
  floatOf,
  mastersOf,
  MAX_HEADER_SIZE,
  readHeader,
  textOf,
  toUint,
  uintOf,
} from './ebml.ts';
import { DEFAULT_TIMESTAMP_SCALE, ID, mayHaveUnknownSize, TRACK_TYPE } from './schema.ts';

const CODECS = new Map([
  ['A_OPUS', 'opus'],
  ['A_VORBIS', 'vorbis'],
  ['A_FLAC', 'flac'],
]);

/** Master elements that are entered, never buffered. Their children are told by ID, so their ends need no tracking. */
const MASTERS: number[] = [ID.Segment, ID.Info, ID.Cluster, ID.BlockGroup];
const BLOCKS: number[] = [ID.Block, ID.SimpleBlock];
const VALUES: number[] = [ID.TimestampScale, ID.Tracks, ID.Timestamp];

/** An element that is to be skipped and claims 4 GiB is taken for damage: no SourceBuffer holds that much. */
const MAX_SKIPPED_SIZE = 2 ** 32;

interface Track {
  number: number;
  /** Seconds of priming at the start, which every timestamp counts. */
  codecDelay: number;
  config: AudioConfig;
}

/** Whether an initialisation segment or a media segment starts there, as Media Source Extensions define them. */
function startsSegment(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== ID.Cluster >>> 24 && bytes[at] !== ID.EBML >>> 24) return false;
  const id = readUint(bytes, at, 4);
  return id === ID.Cluster || id === ID.EBML;
}

/** WebM, with or without video in it. */
export class WebmDemuxer implements Demuxer {
  readonly timed = true;
  encrypted = false;
  private queue = new ByteQueue();
  private track?: Track;
  private secondsPerTick = DEFAULT_TIMESTAMP_SCALE / 1e9;
  private clusterTicks = 0;
  /** Whether the stream may be in the middle of an element. */
  private needsResync = true;

  push(bytes: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    this.queue.push(bytes);
    while (this.readElement(frames));
    return frames;
  }

  abort(): void {
    this.queue = new ByteQueue();
    this.needsResync = true;
  }

  /** Returns false when it needs more bytes. */
  private readElement(frames: Frame[]): boolean {
    const { queue } = this;
    if (this.needsResync && !queue.seek(4, startsSegment)) return false;
    const start = queue.peek(Math.min(queue.length, MAX_HEADER_SIZE + MAX_BLOCK_HEADER_SIZE)) as Uint8Array;
    const header = readHeader(start);
    if (!header && start.length < MAX_HEADER_SIZE) return false;
    this.needsResync = !header || (header.size >= MAX_SKIPPED_SIZE && !mayHaveUnknownSize(header.id));
    if (!header || this.needsResync) {
      queue.skip(1);
      return true;
    }

    const { id, size, length } = header;
    const isBlock = BLOCKS.includes(id);
    const block = isBlock ? readBlockHeader(start.subarray(length, length + size)) : undefined;
    if (isBlock && !block && start.length < length + Math.min(size, MAX_BLOCK_HEADER_SIZE)) return false;
    const isWanted = block ? block.track === this.track?.number : VALUES.includes(id);
    if (MASTERS.includes(id)) queue.skip(length);
    else if (!isWanted) queue.skip(length + size);
    else if (size > MAX_ELEMENT_BYTES) throw new DoukiError('too-large', `A WebM element claims ${size} bytes.`);
    else {
      const data = queue.take(length + size)?.subarray(length);
      if (!data) return false;
      if (id === ID.Tracks) this.readTracks(data);
      else if (id === ID.Timestamp) this.clusterTicks = toUint(data);
      else if (id === ID.TimestampScale) this.secondsPerTick = (toUint(data) || DEFAULT_TIMESTAMP_SCALE) / 1e9;
      else if (block && this.track) frames.push(...this.readFrames(data, block, this.track));
    }
    return true;
  }

  private readTracks(tracks: Bytes): void {
    const entries = mastersOf(childrenOf(tracks), ID.TrackEntry);
    const entry = entries.find((entry) => uintOf(entry, ID.TrackType, 0) === TRACK_TYPE.audio);
    this.encrypted = !!entry && isEncrypted(entry);
    this.track = entry && !this.encrypted ? readTrack(entry) : undefined;
  }

  private readFrames(block: Bytes, header: BlockHeader, { config, codecDelay }: Track): Frame[] {
    let time = (this.clusterTicks + header.relativeTime) * this.secondsPerTick - codecDelay;
    return unlace(block, header).map((data) => {
      const frame = { config, time, duration: frameDuration(config, data), data };
      time += frame.duration;
      return frame;
    });
  }
}

function isEncrypted(entry: Element[]): boolean {
  const encodings = mastersOf(childrenOf(dataOf(entry, ID.ContentEncodings)), ID.ContentEncoding);
  return encodings.some((encoding) => dataOf(encoding, ID.ContentEncryption));
}

/** The fallbacks of 8 kHz and one channel are the schema's defaults. */
function readTrack(entry: Element[]): Track {
  const name = textOf(entry, ID.CodecID).slice(0, 32);
  const codec = CODECS.get(name) ?? name;
  const audio = childrenOf(dataOf(entry, ID.Audio));
  const config = {
    codec,
    sampleRate: codec === 'opus' ? 48000 : floatOf(audio, ID.SamplingFrequency, 8000),
    numberOfChannels: uintOf(audio, ID.Channels, 1) || 1,
    description: dataOf(entry, ID.CodecPrivate)?.slice(),
  };
  return { number: uintOf(entry, ID.TrackNumber, 0), codecDelay: uintOf(entry, ID.CodecDelay, 0) / 1e9, config };
}
