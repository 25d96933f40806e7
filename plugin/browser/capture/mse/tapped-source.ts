import { startsPackets } from '../../../core/containers/mpeg-ts/packet.ts';
import { type TimeRange, toRanges } from '../../../core/time/ranges.ts';
import type { CaptureMessage, AppendSettings } from '../types.ts';

/**
 * Bytes in one message. The decoding half parses each in one go, and may be on the main thread. Chosen, not measured:
 * more makes longer tasks, and less makes more messages.
 */
const SLICE_BYTES = 1 << 19;
/**
 * Bytes copied in one task. Chosen, not measured: more holds up the player's own task. The rest of a longer append,
 * which has video muxed into it, is copied in the tasks that follow, so it is lost if the player overwrites its memory
 * at once.
 */
const TASK_BYTES = 1 << 20;
/**
 * Bytes kept for a source that nobody listens to yet. Chosen, not measured: 25 minutes of audio at 128 kbit/s, or 40 s
 * with 5 Mbit/s of video in it. More costs memory on pages that never listen.
 */
const BACKLOG_BYTES = 24 << 20;
/**
 * How much of an append that starts with an initialisation segment is kept, to be sure of having all of that. Chosen,
 * not measured: several times the largest kind, which holds Vorbis's codebooks.
 */
const HEADER_BYTES = 16 << 10;

const VIDEO_ONLY = /^video\/.*codecs\s*=\s*["']?\s*(avc|hev|hvc|vp0?[89]|av0?1|dv[ah])[^,]*$/i;
/* eslint-disable no-control-regex -- these match bytes */
const HEADER = /^(.{4}(ftyp|moov)|\x1aE\xdf\xa3)/s;
const AUDIO = /^(ID3|\xff[\xe0-\xff])|soun|A_(OPUS|VORBIS)/;
/* eslint-enable no-control-regex */

type Append = Extract<CaptureMessage, { type: 'append' }>;

interface BufferRecord {
  id: number;
  /** Undefined for a buffer that was made before the tap, until its content tells. */
  hasAudio?: boolean;
  header?: Append;
  /** Finishes an append that was made in sequence mode. */
  settle?: () => void;
}

/** An empty window, which drops any audio behind a header that is sent again: it may have been replaced since. */
const NOWHERE: AppendSettings = { timestampOffset: 0, windowStart: Infinity, windowEnd: Infinity };

let nextBufferId = 0;

const headerMessages = ({ id, header }: BufferRecord): CaptureMessage[] =>
  header ? [header, { type: 'abort', buffer: id }] : [];

const latin1 = (bytes: Uint8Array) => String.fromCharCode(...bytes);
const sizeOf = (message: CaptureMessage) => (message.type === 'append' ? message.bytes.length : 0) + 256;
const clone = (message: CaptureMessage) =>
  message.type === 'append' ? { ...message, bytes: new Uint8Array(message.bytes) } : message;

/** What a player does to one MediaSource, as messages for the decoding half. */
export class TappedSource {
  readonly urls = new Set<string>();
  readonly #buffers = new Map<SourceBuffer, BufferRecord>();
  readonly #listeners = new Set<(message: CaptureMessage) => void>();
  /** Messages whose bytes still lie in the player's memory. */
  #outbox: CaptureMessage[] = [];
  #backlog: CaptureMessage[] = [];
  #backlogBytes = 0;
  #timer?: ReturnType<typeof setTimeout>;
  readonly mediaSource: MediaSource;

  constructor(mediaSource: MediaSource) {
    this.mediaSource = mediaSource;
  }

  /** Whether something that was appended has yet to be handed on. */
  get busy(): boolean {
    return this.#outbox.length > 0 || [...this.#buffers.values()].some(({ settle }) => settle);
  }

  /** Whether a buffer is known to hold audio, so that its appends are handed on. */
  get hasAudio(): boolean {
    return [...this.#buffers.values()].some(({ hasAudio }) => hasAudio);
  }

  /** Gives `listener` what was kept and then all that follows, until the returned function is called. */
  listen(listener: (message: CaptureMessage) => void): () => void {
    for (const message of [...this.#buffers.values()].flatMap(headerMessages)) listener(clone(message));
    for (const message of this.#backlog.splice(0)) listener(message);
    this.#backlogBytes = 0;
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  /** Whether `media` has this source's duration and just what this source has buffered. */
  resembles(media: HTMLMediaElement): boolean {
    const { duration, activeSourceBuffers, readyState } = this.mediaSource;
    const shown = toRanges(media.buffered);
    const held = Array.from(activeSourceBuffers, (buffer) => toRanges(buffer.buffered));
    if (!shown.length || !held.length || !near(duration, media.duration)) return false;
    // An element's ranges are the intersection of its buffers', so each edge is an edge of one of theirs.
    const isEdge = (span: TimeRange, edge: keyof TimeRange) =>
      held.flat().some((other) => near(other[edge], span[edge]));
    const isHeld = ({ start, end }: TimeRange) =>
      readyState === 'ended' ||
      held.every((spans) => spans.some((other) => other.start < start + 0.001 && other.end > end - 0.001));
    return shown.every((span) => isEdge(span, 'start') && isEdge(span, 'end') && isHeld(span));
  }

  setType(buffer: SourceBuffer, type: string): void {
    const record = this.#recordOf(buffer);
    record.hasAudio = !VIDEO_ONLY.test(type);
    record.header = undefined;
    this.#post({ type: 'close', buffer: record.id });
  }

  append(buffer: SourceBuffer, data: BufferSource): void {
    const record = this.#recordOf(buffer);

    const bytes = ArrayBuffer.isView(data)
      ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
      : new Uint8Array(data);
    const isHeader = HEADER.test(latin1(bytes.subarray(0, 8)));
    if (record.hasAudio === undefined) {
      // MPEG-TS needs no header, and its demuxer finds out whether there is audio.
      const hasAudio = startsPackets(bytes, 0) || AUDIO.test(latin1(bytes.subarray(0, isHeader ? HEADER_BYTES : 3)));
      if (isHeader || hasAudio) record.hasAudio = hasAudio;
    }
    if (!record.hasAudio && !isHeader) return;

    const { timestampOffset, appendWindowStart: windowStart, appendWindowEnd: windowEnd } = buffer;
    const settings: AppendSettings = { timestampOffset, windowStart, windowEnd };
    const message: Append = { type: 'append', buffer: record.id, bytes, settings, more: true };
    if (isHeader) record.header = { ...message, bytes: bytes.slice(0, HEADER_BYTES), settings: NOWHERE, more: false };
    if (!record.hasAudio) {
      // Of video, only the header matters: its edit list says where the picture is.
      this.#outbox.push(...headerMessages(record));
      return this.#pump();
    }
    const sequence = buffer.mode === 'sequence';
    for (let at = 0; at < bytes.length; at += SLICE_BYTES) {
      const more = sequence || at + SLICE_BYTES < bytes.length;
      this.#outbox.push({ ...message, bytes: bytes.subarray(at, at + SLICE_BYTES), more });
    }
    if (sequence) this.#awaitOffset(buffer, record, message);
    this.#pump();
  }

  abort(buffer: SourceBuffer): void {
    this.#post({ type: 'abort', buffer: this.#recordOf(buffer).id });
  }

  end(): void {
    for (const { settle } of this.#buffers.values()) settle?.();
    this.#post({ type: 'end' });
  }

  dispose(): void {
    this.#listeners.clear();
    for (const { settle } of this.#buffers.values()) settle?.();
    clearTimeout(this.#timer);
    this.#outbox = [];
    this.#backlog = [];
  }

  /** In sequence mode, only the browser knows where an append went, and only once it is done. */
  #awaitOffset(buffer: SourceBuffer, record: BufferRecord, { settings }: Append): void {
    const settle = () => {
      buffer.removeEventListener('update', onUpdate, true);
      record.settle = undefined;
      const last = { ...settings, offsetAfter: buffer.timestampOffset };
      this.#post({ type: 'append', buffer: record.id, bytes: new Uint8Array(), settings: last, more: false });
    };
    // While it is updating, the event is a late one of the append before.
    const onUpdate = () => void (buffer.updating || settle());
    record.settle = settle;
    // Capturing, to be ahead of a player that sets the next offset in its own listener.
    buffer.addEventListener('update', onUpdate, true);
  }

  #recordOf(buffer: SourceBuffer): BufferRecord {
    const record = this.#buffers.get(buffer) ?? { id: nextBufferId++ };
    this.#buffers.set(buffer, record);
    record.settle?.();
    return record;
  }

  #post(message: CaptureMessage): void {
    this.#outbox.push(message);
    this.#pump();
  }

  #pump(): void {
    clearTimeout(this.#timer);
    for (let copied = 0; this.#outbox.length && copied < TASK_BYTES;) {
      const message = this.#outbox.shift() as CaptureMessage;
      copied += sizeOf(message);
      try {
        // Each listener gets a copy of its own, which it transfers.
        for (const listener of this.#listeners) listener(clone(message));
        if (!this.#listeners.size) this.#keep(clone(message));
      } catch {
        // The player has given its memory away since. The demuxer finds its place again at the next segment.
      }
    }
    if (this.#outbox.length) this.#timer = setTimeout(() => this.#pump());
  }

  #keep(message: CaptureMessage): void {
    this.#backlog.push(message);
    this.#backlogBytes += sizeOf(message);
    while (this.#backlogBytes > BACKLOG_BYTES) this.#backlogBytes -= sizeOf(this.#backlog.shift() as CaptureMessage);
  }
}

const near = (a: number, b: number) => a === b || Math.abs(a - b) < 0.001;
