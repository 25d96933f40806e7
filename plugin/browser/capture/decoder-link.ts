import { decodeFile } from './decode/decode-file.ts';
import type { DecodeRequest } from './decode/types.ts';
import type { TimeRange } from '../../core/time/ranges.ts';
import type { CaptureMessage, CaptureOptions, CaptureReply } from './types.ts';

function buffersOf(message: CaptureMessage): ArrayBuffer[] {
  const arrays =
    'bytes' in message ? [message.bytes] : message.type === 'decoded' ? message.channels : ([] as Uint8Array[]);
  return arrays.map(({ buffer }) => buffer as ArrayBuffer);
}

/** The main thread's end of the line to the decoding half. It knows how far that has got. */
export class DecoderLink {
  /** What has been decoded of the current source. */
  heard: TimeRange[] = [];
  #post?: CaptureOptions['send'];
  #sent = 0;
  #handled = 0;
  #resetAt = 0;

  constructor(post: CaptureOptions['send']) {
    this.#post = post;
  }

  /** Whether the decoding half has work that may add to `heard`. */
  get busy(): boolean {
    return this.#handled < this.#sent;
  }

  /** Whether a reply that was made after message number `handled` is about the current source. */
  isCurrent(handled: number): boolean {
    return handled >= this.#resetAt;
  }

  send(message: CaptureMessage): void {
    this.#post?.(message, buffersOf(message));
    if (message.type !== 'live-pcm' && message.type !== 'decoded') this.#sent++;
  }

  reset(): void {
    this.heard = [];
    this.#resetAt = this.#sent + 1;
    this.send({ type: 'reset', count: this.#resetAt });
  }

  receive(reply: Extract<CaptureReply, { type: 'progress' | 'decode' }>): void {
    if (reply.type === 'decode') this.#decode(reply).catch(() => {});
    else if (this.isCurrent(reply.handled)) ({ handled: this.#handled, heard: this.heard } = reply);
  }

  dispose(): void {
    this.#post = undefined;
  }

  async #decode(request: DecodeRequest): Promise<void> {
    this.send({ type: 'decoded', id: request.id, ...(await decodeFile(request)) });
  }
}
