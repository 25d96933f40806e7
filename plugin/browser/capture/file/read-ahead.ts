import { isChromium } from '../browser.ts';
import { addSpan, type Span, spanAt } from '../spans.ts';
import type { CaptureMessage, CaptureOptions } from '../types.ts';
import type { AudioFile } from './containers.ts';
import { checkStatus, discard, FIRST_BYTES, refusal, type Request, retry } from './request.ts';

/**
 * Seconds of playback read ahead. Chosen, not measured: a match takes a few, and the rest rides out a slow network but
 * may go unwatched.
 */
export const AHEAD = 20;
/**
 * Seconds read before the playhead after a seek, so that a match reaches back to it. Chosen, not measured: more delays
 * what lies ahead.
 */
const BEHIND = 1;
/**
 * Seconds read in one go. Chosen, not measured: about what a match takes. A seek waits for the current step, and
 * shorter ones make more round trips.
 */
const STEP = 3;

const PLAYLIST = /\.(m3u8?|mpd)([?#]|$)|mpegurl|dash\+xml/i;

export interface ReadAheadOptions extends Pick<CaptureOptions, 'assets' | 'fetch'> {
  send(message: CaptureMessage): void;
  /** `status` has changed, or a stretch has been read. */
  onChange(): void;
  onError(error: unknown): void;
}

/** Seconds by which the file's clock is ahead of the picture that `media` shows. */
function shiftOf({ startTime, lateVideoTime }: AudioFile, { buffered }: HTMLMediaElement): number {
  // Chromium leaves a file that starts late where it is. Others move it to 0.
  if (isChromium()) return 0;
  // Firefox shortens the delay of an MP4's video, and shows by how much: its first frame is where `buffered` starts.
  const firstFrame = buffered.length ? buffered.start(0) : 0;
  return lateVideoTime && firstFrame > 0 && firstFrame <= lateVideoTime
    ? lateVideoTime - firstFrame
    : Math.max(0, startTime);
}

/** Reads the audio of a plain `src` a little ahead of the playhead. */
export class ReadAhead {
  status: 'opening' | 'open' | 'no-audio' | 'unusable' = 'opening';
  /** Whether a download is under way. */
  busy = true;
  /** Whether any audio has been sent to be decoded. */
  hasSent = false;
  private readonly media: HTMLMediaElement;
  private readonly options: ReadAheadOptions;
  private readonly aborter = new AbortController();
  private file?: AudioFile;
  private read: Span[] = [];
  private shift = 0;

  constructor(media: HTMLMediaElement, options: ReadAheadOptions) {
    this.media = media;
    this.options = options;
    void this.run(() => this.open());
  }

  /** Reads on, if the playhead has come near the end of what was read. */
  follow(): void {
    const { file, media } = this;
    if (!file || this.busy || this.status !== 'open') return;
    const from = Math.max(0, media.currentTime - BEHIND);
    const start = spanAt(this.read, from)?.end ?? from;
    if (start > media.currentTime + AHEAD * Math.max(1, media.playbackRate)) return;
    const end = Math.min(start + STEP, this.read.find((span) => span.start > start)?.start ?? Infinity);
    void this.run(() => this.readSpan(file, start, end));
  }

  dispose(): void {
    this.status = 'unusable';
    this.aborter.abort();
  }

  private async run(step: () => Promise<void>): Promise<void> {
    this.busy = true;
    try {
      await step();
    } catch (error) {
      if (!this.aborter.signal.aborted) this.options.onError(error);
      this.dispose();
    }
    this.busy = false;
    this.options.onChange();
  }

  private async open(): Promise<void> {
    const { signal } = this.aborter;
    const url = this.media.currentSrc;
    if (PLAYLIST.test(url)) return this.dispose();
    const isLocal = /^(blob|data):/.test(url);
    const { fetch: download = fetch } = isLocal ? {} : this.options;
    const credentials = this.media.crossOrigin === 'use-credentials' ? 'include' : 'same-origin';
    const ask: Request = async (start, end) => {
      const headers = { Range: `bytes=${start}-${end ? end - 1 : ''}` };
      // Chromium lets one request at a time at a URL's cache entry, so ours would queue, or hold up the element's.
      return download(url, { headers, credentials, signal, cache: 'no-store', priority: 'low' });
    };
    const request: Request = async (start, end) => checkStatus(await ask(start, end));

    // A refusal by CORS, or the URL of a MediaSource, looks like a lost connection. But the element has just loaded
    // from there, so it is not that, and it is no error either: the state tells what comes of it.
    const first = await retry(async () => {
      const response = await ask(0, FIRST_BYTES).catch(() => undefined);
      return response && checkStatus(response);
    }, signal);
    if (!first || PLAYLIST.test(first.headers.get('content-type') ?? '')) return this.dispose();

    signal.addEventListener('abort', () => discard(first));
    const containers = await this.options.assets.loadContainers().catch((error: Error) => {
      throw refusal(`The reader of media files could not be loaded: ${error.message}`);
    });
    signal.throwIfAborted();
    const file = await containers.openAudio(first, request, signal, isLocal, this.media);
    signal.throwIfAborted();
    if (typeof file !== 'object') {
      this.dispose();
      this.status = file ?? 'unusable';
      return;
    }
    this.file = file;
    this.shift = shiftOf(file, this.media);
    this.status = 'open';
  }

  private async readSpan(file: AudioFile, start: number, end: number): Promise<void> {
    const { shift } = this;
    const { packets, last } = await file.read(start + shift, end + shift);
    if (this.aborter.signal.aborted) return;
    for (const packet of packets) packet.time -= shift;
    this.read = addSpan(this.read, { start, end: last ? Infinity : end });
    this.options.send({ type: 'packets', config: file.config, packets });
    this.hasSent ||= packets.length > 1;
    if (last) this.options.send({ type: 'end' });
  }
}
