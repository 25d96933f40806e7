import { readText } from '../../util/bytes.ts';
import { ByteQueue } from '../byte-queue.ts';
import { sameConfig } from '../codecs.ts';
import type { AudioConfig, Demuxer, Frame } from '../types.ts';
import { readAdtsHeader, readMp3Header } from './frame-header.ts';

/** The length of an ID3 header, which is longer than a frame's. */
const HEADER_BYTES = 10;

const readFrameHeader = (bytes: Uint8Array, at = 0) => readAdtsHeader(bytes, at) ?? readMp3Header(bytes, at);
const isTag = (bytes: Uint8Array, at = 0) => bytes[at] === 0x49 && readText(bytes, at, 3) === 'ID3';

/** Bare ADTS or MP3 frames, with ID3 tags between them. */
export class MpegAudioDemuxer implements Demuxer {
  readonly timed = false;
  readonly encrypted = false;
  private queue = new ByteQueue();
  private config?: AudioConfig;
  private time = 0;
  /** Timestamps whose frame has yet to be read, each with its place in the stream. */
  private stamps: { position: number; time: number }[] = [];

  /** Gives the time of the first frame that starts in the bytes pushed from now on, as a PES header does. */
  stamp(time: number): void {
    this.stamps.push({ position: this.queue.position + this.queue.length, time });
  }

  push(bytes: Uint8Array): Frame[] {
    const { queue } = this;
    const frames: Frame[] = [];
    queue.push(bytes);
    while (queue.seek(HEADER_BYTES, (bytes, at) => isTag(bytes, at) || !!readFrameHeader(bytes, at))) {
      const start = queue.peek(HEADER_BYTES) as Uint8Array;
      const header = readFrameHeader(start);
      if (!header) {
        queue.skip(HEADER_BYTES + start.subarray(6, 10).reduce((size, byte) => (size << 7) | (byte & 0x7f), 0));
        continue;
      }
      while (this.stamps[0]?.position <= queue.position) this.time = this.stamps.splice(0, 1)[0].time;
      const data = queue.take(header.size)?.subarray(header.skip);
      if (!data) break;
      if (!this.config || !sameConfig(this.config, header.config)) this.config = header.config;
      frames.push({ config: this.config, time: this.time, duration: header.duration, data });
      this.time += header.duration;
    }
    // Of those that no frame has come for, only the last can matter.
    while (this.stamps[1]?.position <= queue.position) this.stamps.shift();
    return frames;
  }

  abort(): void {
    this.queue = new ByteQueue();
    this.stamps = [];
  }
}
