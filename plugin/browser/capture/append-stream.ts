import { concat } from '../../core/util/bytes.ts';
import { createDemuxer, SIGNATURE_BYTES } from '../../core/containers/create-demuxer.ts';
import type { AudioConfig, Demuxer, EditListState, Frame } from '../../core/containers/types.ts';
import { isChromium, isGStreamer } from './browser.ts';
import type { AppendSettings, Segment } from './types.ts';

/**
 * Seconds between two frames beyond which a browser in sequence mode closes the gap. Media Source Extensions say two
 * frames' length; this is that for the longest AAC frames in common use (46 ms), rounded up.
 */
const DISCONTINUITY = 0.1;

/**
 * Seconds by which a segment's audio may differ in length from what the player made of it. Chosen, not measured: a
 * player drops or adds a frame or two at a join, and a larger difference would misplace the lines.
 */
const SEGMENT_TOLERANCE = 0.1;

export const newEditListState = (): EditListState => ({
  ignoresEmptyEdits: isChromium() || isGStreamer(),
  ignoresAllEdits: isGStreamer(),
});

/** What is appended to one SourceBuffer, as audio frames at the media times where the browser puts them. */
export class AppendStream {
  #demuxer?: Demuxer;
  #start: Uint8Array = new Uint8Array();
  /** The frames of the append in progress. */
  #frames: Frame[] = [];
  readonly #editLists: EditListState;
  readonly #assumed?: AudioConfig;

  /** `assumed` is the codec of MP4 whose header was missed. */
  constructor(editLists = newEditListState(), assumed?: AudioConfig) {
    this.#editLists = editLists;
    this.#assumed = assumed;
  }

  get encrypted(): boolean {
    return this.#demuxer?.encrypted ?? false;
  }

  /** Gives frames once the append is whole, when `more` is false. Throws a DoukiError on malformed bytes. */
  append(bytes: Uint8Array, settings: AppendSettings, more = false): Frame[] {
    try {
      for (const frame of this.#demux(bytes)) this.#frames.push(frame);
    } catch (error) {
      this.abort();
      throw error;
    }
    return more ? [] : place(this.#frames.splice(0), settings, this.#demuxer?.timed ?? true);
  }

  abort(): void {
    this.#demuxer?.abort();
    this.#start = new Uint8Array();
    this.#frames = [];
  }

  #demux(bytes: Uint8Array): Frame[] {
    if (this.#demuxer) return this.#demuxer.push(bytes);
    const start = concat([this.#start, bytes]);
    this.#start = start.length < SIGNATURE_BYTES ? start : new Uint8Array();
    if (start.length >= SIGNATURE_BYTES) this.#demuxer = createDemuxer(start, this.#editLists, this.#assumed);
    return this.#demuxer?.push(start) ?? [];
  }
}

/** The frames of a whole segment, at the media times where the player put them; none if that cannot be told. */
export function placeSegment(frames: Frame[], { span, offset }: Segment): Frame[] {
  const [first, last] = [frames[0], frames.at(-1)];
  if (!last) return [];
  const mismatch = last.time + last.duration - first.time - (span.end - span.start);
  if (offset === undefined && Math.abs(mismatch) > SEGMENT_TOLERANCE) return [];
  const shift = offset ?? span.start - first.time;
  return frames.map((frame) => ({ ...frame, time: frame.time + shift }));
}

function place(frames: Frame[], settings: AppendSettings, timed: boolean): Frame[] {
  const { timestampOffset, offsetAfter, windowStart, windowEnd } = settings;
  let offset = offsetAfter ?? timestampOffset;
  // From the last frame back, since that is the one which `offsetAfter` tells about.
  let nextTime = timed ? undefined : offset;
  for (let i = frames.length - 1; i >= 0; i--) {
    const frame = frames[i];
    const gap = nextTime === undefined ? 0 : nextTime - (frame.time + offset + frame.duration);
    if (!timed || (offsetAfter !== undefined && Math.abs(gap) > DISCONTINUITY)) offset += gap;
    nextTime = frame.time += offset;
  }
  return frames.filter(({ time, duration }) => time + duration > windowStart && time < windowEnd);
}
