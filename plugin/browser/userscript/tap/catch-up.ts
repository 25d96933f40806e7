// Managers often run us after the player has started. The tap would then never learn which source a buffer belongs
// to, nor what its audio is, so the calls that it missed are made up for here.
import { findBoxes } from '../../../core/containers/mp4/boxes.ts';
import { rangeAt, toRanges } from '../../../core/time/ranges.ts';
import { allVideos } from '../video-finder.ts';
import type { Call, Method, Replay } from './calls.ts';
import { aacRuns, inferHeader } from './missed-header.ts';

/** Seconds by which an element's buffered ranges may overhang a buffer's, from rounding. */
const SLACK = 0.01;

/** As much of a MediaSource as the tap needs of one whose URL it knows. */
interface Source {
  sourceBuffers: ArrayLike<SourceBuffer>;
}

const endsOf = (buffer: SourceBuffer) => toRanges(buffer.buffered).map(({ end }) => end);

/** An element has buffered only what all of its buffers have. */
function mayFeed(buffer: SourceBuffer, video: HTMLVideoElement): boolean {
  const [held, shown] = [toRanges(buffer.buffered), toRanges(video.buffered)];
  if (shown.length === 0) return held.length === 0;
  return shown.every(({ start, end }) => (rangeAt(held, start, SLACK)?.end ?? -Infinity) > end - SLACK);
}

export class CatchUp {
  readonly #replay: Replay;
  /** By each source that was seen, the one that the tap knows it as. */
  readonly #sources = new WeakMap<Source, Source>();
  readonly #owners = new WeakMap<SourceBuffer, Source>();
  /** Stand-ins for sources that have not shown themselves, by their element. */
  readonly #standIns = new WeakMap<HTMLVideoElement, { url: string; sourceBuffers: SourceBuffer[] }>();
  readonly #seenUrls = new Set<string>();
  /** Buffers that were there before us, and whose header the tap has yet to get. */
  readonly #headless = new WeakSet<SourceBuffer>();
  /** The last append to each of those, and where its ranges ended when that was done. */
  readonly #previous = new WeakMap<SourceBuffer, { bytes: Uint8Array; offset: number; ends: number[] }>();

  constructor(replay: Replay) {
    this.#replay = replay;
  }

  readonly replay = (method: Method, [self, argument, result]: Call): void => {
    if (method === 'appendBuffer') return this.#append(self as SourceBuffer, argument as BufferSource);
    if (method === 'createObjectURL' && argument instanceof EventTarget) this.#seenUrls.add(result as string);
    if (method !== 'readyState' && method !== 'addSourceBuffer' && method !== 'endOfStream') {
      return this.#replay(method, [self, argument, result]);
    }
    const added = method === 'addSourceBuffer' ? (result as SourceBuffer) : undefined;
    const source = this.#sources.get(self as Source) ?? this.#meet(self as Source, added);
    if (added) this.#owners.set(added, source);
    this.#replay(method, [source, argument, result]);
  };

  #meet(real: Source, added?: SourceBuffer): Source {
    const buffers = Array.from(real.sourceBuffers).filter((buffer) => buffer !== added);
    const source = buffers.map((buffer) => this.#owners.get(buffer)).find(Boolean) ?? real;
    this.#sources.set(real, source);
    if (source === real) for (const buffer of buffers) this.#adopt(buffer, real);
    return source;
  }

  #adopt(buffer: SourceBuffer, source: Source): void {
    this.#owners.set(buffer, source);
    this.#headless.add(buffer);
    this.#replay('readyState', [source, undefined, undefined]);
  }

  /** hls.js does not touch its source again until the stream ends, so its buffers are traced by their element. */
  #traceByElement(buffer: SourceBuffer): void {
    const isUnknown = ({ currentSrc }: HTMLVideoElement) =>
      currentSrc.startsWith('blob:') && !this.#seenUrls.has(currentSrc);
    const [video, ...others] = allVideos().filter((video) => isUnknown(video) && mayFeed(buffer, video));
    if (!video || others.length > 0) return;
    const known = this.#standIns.get(video);
    const standIn = known?.url === video.currentSrc ? known : { url: video.currentSrc, sourceBuffers: [] };
    this.#standIns.set(video, standIn);
    standIn.sourceBuffers.push(buffer);
    this.#replay('createObjectURL', [undefined, standIn, standIn.url]);
    this.#adopt(buffer, standIn);
  }

  #append(buffer: SourceBuffer, data: BufferSource): void {
    if (!this.#owners.has(buffer)) this.#traceByElement(buffer);
    const bytes = ArrayBuffer.isView(data)
      ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
      : new Uint8Array(data);
    if (this.#headless.has(buffer) && findBoxes(bytes, 'moov').length > 0) this.#headless.delete(buffer);
    const runs = this.#headless.has(buffer) && buffer.mode === 'segments' ? aacRuns(bytes) : [];
    if (runs.length === 0) return this.#replay('appendBuffer', [buffer, bytes, undefined]);

    const held = bytes.slice();
    const previous = this.#previous.get(buffer);
    this.#previous.delete(buffer);
    // Firefox parses on another thread, so its ranges may have this append in them already. The next one then tells.
    const before = previous?.ends ?? endsOf(buffer);
    afterAppend(buffer, () => {
      const [ends, offset] = [endsOf(buffer), buffer.timestampOffset];
      const header = inferHeader(
        runs,
        ends.flatMap((end) => (before.includes(end) ? [] : end - offset)),
      );
      if (!header) return void this.#previous.set(buffer, { bytes: held, offset, ends });
      if (!this.#headless.delete(buffer)) return;
      const parts = [header, ...(previous?.offset === offset ? [previous.bytes] : []), held];
      for (const part of parts) this.#replay('appendBuffer', [buffer, part, undefined]);
    });
  }
}

/** Calls `then` if the append in progress succeeds, ahead of a player that sets the next offset in its own listener. */
function afterAppend(buffer: SourceBuffer, then: () => void): void {
  const waiting = new AbortController();
  const onUpdate = () => {
    // While it is updating, the event is a late one of the append before.
    if (buffer.updating) return;
    waiting.abort();
    then();
  };
  buffer.addEventListener('update', onUpdate, { capture: true, signal: waiting.signal });
  buffer.addEventListener('abort', () => waiting.abort(), { signal: waiting.signal });
}
