import parseTfdt from 'mux.js/lib/tools/parse-tfdt.js';
import parseTfhd from 'mux.js/lib/tools/parse-tfhd.js';
import parseTrun from 'mux.js/lib/tools/parse-trun.js';
import { readUint, textBytes } from '../../util/bytes.ts';
import { DoukiError, toDoukiError } from '../../util/errors.ts';
import { ByteQueue } from '../byte-queue.ts';
import { type AudioConfig, type Demuxer, type EditListState, type Frame, MAX_ELEMENT_BYTES } from '../types.ts';
import { findBoxes, MAX_BOX_HEADER_SIZE, readBoxHeader } from './boxes.ts';
import { assumeMovie, type Mp4Movie, readMovie } from './init-segment.ts';

/** Over an hour of audio in one fragment. A sample count costs four bytes to claim and an object each to parse. */
const MAX_SAMPLES = 1 << 18;

const [MOOF, MOOV] = ['moof', 'moov'].map((type) => readUint(textBytes(type)));

interface Sample {
  /** In the stream. */
  position: number;
  size: number;
  time: number;
  duration: number;
}

function startsSegment(bytes: Uint8Array, at: number): boolean {
  if (bytes[at] !== 0 || bytes[at + 4] !== MOOF >>> 24) return false;
  const type = readUint(bytes, at + 4, 4);
  return type === MOOF || type === MOOV;
}

/** Fragmented MP4, with or without video in it. */
export class Mp4Demuxer implements Demuxer {
  readonly timed = true;
  private queue = new ByteQueue();
  private movie?: Mp4Movie;
  /** Those of the current fragment that have yet to arrive, last first. */
  private samples: Sample[] = [];
  private mdatEnd?: number;
  /** Whether the stream may be in the middle of a box. */
  private needsResync = true;
  /** In ticks, for a fragment that does not give its time. */
  private nextTime = 0;

  /**
   * `assumed` is the codec of fragments that come before any header. They are taken to hold that one track, counted
   * in samples, as do those that a player makes of MPEG-TS.
   */
  constructor(
    private readonly editLists: EditListState,
    private readonly assumed?: AudioConfig,
  ) {}

  get encrypted(): boolean {
    return this.movie?.encrypted ?? false;
  }

  push(bytes: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    this.queue.push(bytes);
    try {
      while (this.mdatEnd === undefined ? this.readBox() : this.readSample(this.mdatEnd, frames));
    } catch (error) {
      // mux.js throws a RangeError when a box is shorter than its flags say.
      throw toDoukiError(error, 'invalid-media');
    }
    return frames;
  }

  abort(): void {
    this.queue = new ByteQueue();
    this.samples = [];
    this.mdatEnd = undefined;
    this.needsResync = true;
  }

  /** Like `readSample`, it returns false when it needs more bytes. */
  private readBox(): boolean {
    const { queue } = this;
    if (this.needsResync && !queue.seek(8, startsSegment)) return false;
    const header = readBoxHeader(queue.peek(Math.min(queue.length, MAX_BOX_HEADER_SIZE)) as Uint8Array);
    if (!header) return false;
    const { type, size, length: headerSize } = header;
    this.needsResync = size < headerSize || !Number.isSafeInteger(size) || !/^[ -~]{4}$/.test(type);

    const start = queue.position;
    if (this.needsResync) queue.skip(1);
    else if (type === 'mdat') this.mdatEnd = start + size;
    else if (type !== 'moov' && type !== 'moof') queue.skip(size);
    else if (size > MAX_ELEMENT_BYTES) throw new DoukiError('too-large', `An MP4 ${type} box claims ${size} bytes.`);
    else {
      const content = queue.take(size)?.subarray(headerSize);
      if (!content) return false;
      if (type === 'moov') {
        this.movie = readMovie(content, this.editLists.ignoresAllEdits);
        this.editLists.videoIgnored = this.movie.videoIgnored ?? this.editLists.videoIgnored;
      }
      this.samples = type === 'moof' ? this.readFragment(content, start).reverse() : [];
    }
    return true;
  }

  private readSample(mdatEnd: number, frames: Frame[]): boolean {
    const { queue } = this;
    const sample = this.samples.at(-1);
    const config = this.movie?.audio?.config;
    if (!sample || !config || sample.position + sample.size > mdatEnd) {
      queue.skip(mdatEnd - queue.position);
      this.mdatEnd = undefined;
      return true;
    }
    if (sample.position >= queue.position) {
      queue.skip(sample.position - queue.position);
      const data = queue.take(sample.size);
      if (!data) return false;
      frames.push({ config, time: sample.time, duration: sample.duration, data });
    }
    this.samples.pop();
    return true;
  }

  private readFragment(moof: Uint8Array, moofPosition: number): Sample[] {
    if (this.assumed) this.movie ??= assumeMovie(moof, this.assumed);
    if (!this.movie?.audio) return [];
    const { id, timescale, shift: edited, ignored } = this.movie.audio;
    // Subtitles go with the picture. So the audio keeps its whole edit list, and moves as the browser moves the video.
    const shift = edited - (this.editLists.ignoresEmptyEdits ? (this.editLists.videoIgnored ?? ignored) : 0);
    const defaults = this.movie.defaults.get(id);
    const samples: Sample[] = [];
    let claimed = 0;
    for (const traf of findBoxes(moof, 'traf')) {
      const [tfhd] = findBoxes(traf, 'tfhd').map(parseTfhd);
      if (tfhd?.trackId !== id) continue;
      const [tfdt] = findBoxes(traf, 'tfdt').map(parseTfdt);
      if (tfdt) this.nextTime = Number(tfdt.baseMediaDecodeTime);
      // Media Source Extensions allow no other base for offsets.
      let position = moofPosition;
      for (const box of findBoxes(traf, 'trun')) {
        claimed += readUint(box, 4, 4);
        if (claimed > MAX_SAMPLES) throw new DoukiError('too-large', `An MP4 fragment claims ${claimed} samples.`);
        const trun = parseTrun(box);
        if (trun.dataOffset !== undefined) position = moofPosition + trun.dataOffset;
        for (const sample of trun.samples) {
          const size = sample.size ?? tfhd.defaultSampleSize ?? defaults?.size ?? 0;
          const ticks = sample.duration ?? tfhd.defaultSampleDuration ?? defaults?.duration ?? 0;
          const time = (this.nextTime + (sample.compositionTimeOffset ?? 0)) / timescale + shift;
          if (size && size <= MAX_ELEMENT_BYTES) samples.push({ position, size, time, duration: ticks / timescale });
          position += size;
          this.nextTime += ticks;
        }
      }
    }
    return samples;
  }
}
