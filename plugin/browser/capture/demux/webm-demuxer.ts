import { DoukiError } from '../../../core/errors.ts';
import type { AudioConfig } from '../types.ts';
import { ByteQueue, readText, readUint } from './byte-queue.ts';
import { frameDuration } from './codecs.ts';
import { AUDIO_TRACK, findElements, ID, readHeader, readVint } from './ebml.ts';
import { type Demuxer, type Frame, MAX_ELEMENT_BYTES } from './types.ts';

const CODECS: Record<string, string | undefined> = { A_OPUS: 'opus', A_VORBIS: 'vorbis', A_FLAC: 'flac' };

/** These are walked into, never buffered, so it does not matter that a live stream leaves their size unknown. */
const CONTAINERS = [ID.segment, ID.info, ID.cluster, ID.blockGroup];
const BLOCKS = [ID.block, ID.simpleBlock];
const VALUES = [ID.timestampScale, ID.tracks, ID.timestamp];

/** The longest element header, and the byte after it, which in a block starts the track's number. */
const LOOK_AHEAD = 13;

interface Track {
  number: number;
  /** Seconds of priming at the start, which every timestamp counts. */
  codecDelay: number;
  config: AudioConfig;
}

function startsSegment(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== ID.cluster >>> 24 && bytes[at] !== ID.header >>> 24) return false;
  return [ID.cluster, ID.header].includes(readUint(bytes, at, 4));
}

/** WebM, with or without video in it. */
export class WebmDemuxer implements Demuxer {
  readonly timed = true;
  encrypted = false;
  private queue = new ByteQueue();
  private track?: Track;
  private secondsPerTick = 0.001;
  private clusterTicks = 0;
  /** Whether the stream may be in the middle of an element. */
  private lost = true;

  push(bytes: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    this.queue.push(bytes);
    while (this.readElement(frames));
    return frames;
  }

  abort(): void {
    this.queue = new ByteQueue();
    this.lost = true;
  }

  /** Returns false when it needs more bytes. */
  private readElement(frames: Frame[]): boolean {
    const { queue } = this;
    if (this.lost && !queue.seek(4, startsSegment)) return false;
    const start = queue.peek(Math.min(queue.length, LOOK_AHEAD));
    const header = start && readHeader(start);
    if (!header) return false;
    const { id, size, length } = header;
    const isContainer = CONTAINERS.includes(id);
    this.lost = !header.valid || !(isContainer || size < 2 ** 32);

    // A track numbered past 126 takes more than this one byte, and is not heard.
    const isOurs = BLOCKS.includes(id) && this.track && (start[length] ?? 0) === (0x80 | this.track.number);
    if (BLOCKS.includes(id) && start.length === length) return false;
    if (this.lost) queue.skip(1);
    else if (isContainer) queue.skip(length);
    else if (!isOurs && !VALUES.includes(id)) queue.skip(length + size);
    else if (size > MAX_ELEMENT_BYTES) throw new DoukiError('too-large', `A WebM element claims ${size} bytes.`);
    else {
      const content = queue.take(length + size)?.subarray(length);
      if (!content) return false;
      if (id === ID.tracks) this.readTracks(content);
      else if (id === ID.timestamp) this.clusterTicks = readNumber(content);
      else if (id === ID.timestampScale) this.secondsPerTick = readNumber(content) / 1e9;
      else if (this.track) frames.push(...this.readBlock(content, this.track));
    }
    return true;
  }

  private readTracks(tracks: Uint8Array): void {
    const encryption = [ID.contentEncodings, ID.contentEncoding, ID.contentEncryption];
    this.encrypted = findElements(tracks, ID.trackEntry, ...encryption).length > 0;
    const entries = findElements(tracks, ID.trackEntry);
    const entry = entries.find((entry) => readNumber(findElements(entry, ID.trackType)[0]) === AUDIO_TRACK);
    this.track = entry && !this.encrypted ? readTrack(entry) : undefined;
  }

  private readBlock(block: Uint8Array, { config, codecDelay }: Track): Frame[] {
    const relativeTicks = (readUint(block, 1, 2) << 16) >> 16;
    let time = (this.clusterTicks + relativeTicks) * this.secondsPerTick - codecDelay;
    return unlace(block).map((data) => {
      const frame = { config, time, duration: frameDuration(config, data), data };
      time += frame.duration;
      return frame;
    });
  }
}

const readNumber = (content?: Uint8Array) => (content ? readUint(content.subarray(0, 8)) : 0);

function readFloat(content?: Uint8Array): number {
  const view = content && new DataView(content.buffer, content.byteOffset, content.length);
  return view?.byteLength === 4 ? view.getFloat32(0) : view?.byteLength === 8 ? view.getFloat64(0) : 8000;
}

function readTrack(entry: Uint8Array): Track {
  const find = (id: number, ...deeper: number[]): Uint8Array | undefined => findElements(entry, id, ...deeper)[0];
  const name = readText(find(ID.codecId) ?? new Uint8Array(), 0, 32).replace(/\0+$/, '');
  const codec = (name.startsWith('A_') && CODECS[name]) || name;
  const config = {
    codec,
    sampleRate: codec === 'opus' ? 48000 : readFloat(find(ID.audio, ID.samplingFrequency)),
    numberOfChannels: readNumber(find(ID.audio, ID.channels)) || 1,
    description: find(ID.codecPrivate)?.slice(),
  };
  return { number: readNumber(find(ID.trackNumber)), codecDelay: readNumber(find(ID.codecDelay)) / 1e9, config };
}

/** The frames of a block. One that holds several gives the sizes of all but the last, in one of three ways. */
function unlace(block: Uint8Array): Uint8Array[] {
  const lacing = (['none', 'xiph', 'fixed', 'ebml'] as const)[(block[3] >> 1) & 3];
  const count = lacing === 'none' ? 1 : block[4] + 1;
  let at = lacing === 'none' ? 4 : 5;
  const sizes: number[] = [];
  for (let i = 0; i < count - 1; i++) {
    if (lacing === 'fixed') sizes[i] = Math.floor((block.length - 5) / count);
    else if (lacing === 'xiph') {
      sizes[i] = 0;
      do sizes[i] += block[at];
      while (block[at++] === 255);
    } else {
      const { value, length } = readVint(block, at) ?? { value: NaN, length: 1 };
      // After the first, each is a signed difference from the one before.
      sizes[i] = i ? sizes[i - 1] + value - (2 ** (7 * length - 1) - 1) : value;
      at += length;
    }
  }
  sizes.push(block.length - at - sizes.reduce((sum, size) => sum + size, 0));
  if (!sizes.every((size) => size >= 0))
    throw new DoukiError('invalid-media', 'A WebM block is shorter than its frames.');
  return sizes.filter(Boolean).map((size) => block.subarray(at, (at += size)));
}
