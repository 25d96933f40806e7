import { isChromium, isFirefox } from '../browser.ts';
import type { Get } from '../hls/download.ts';
import { RangeSet } from '../../../core/time/ranges.ts';
import { type CaptureMessage, type CaptureOptions, JOIN } from '../types.ts';
import { liveObstacle } from '../webaudio/live-capture.ts';
import type { AudioFile } from './containers.ts';
import { enabledAudioTrack } from './enabled-track.ts';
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

/** A manifest's URL or content type. */
const HLS = /\.m3u8?([?#]|$)|mpegurl/i;
const DASH = /\.mpd([?#]|$)|dash\+xml/i;

export interface ReadAheadOptions extends Pick<CaptureOptions, 'assets' | 'fetch'> {
  send(message: CaptureMessage): void;
  /** `status` has changed, or a stretch has been read. */
  onChange(): void;
  onError(error: unknown): void;
}

/** Seconds by which the file's clock is ahead of the picture that `media` shows. */
function shiftOf({ isMp4, startTime, lateVideoTime }: AudioFile, { buffered }: HTMLMediaElement): number {
  // Chromium leaves a file that starts late where it is, and WebKit an MP4. Otherwise it is moved to 0.
  if (isChromium() || (isMp4 && !isFirefox())) return 0;
  // Firefox shortens the delay of an MP4's video, and shows by how much: its first frame is where `buffered` starts.
  const firstFrame = buffered.length ? buffered.start(0) : 0;
  return lateVideoTime && firstFrame > 0 && firstFrame <= lateVideoTime
    ? lateVideoTime - firstFrame
    : Math.max(0, startTime);
}

/** Reads the audio of a `src`, be it a plain file or an HLS playlist, a little ahead of the playhead. */
export class ReadAhead {
  status: 'opening' | 'open' | 'no-audio' | 'unusable' = 'opening';
  /** Whether a download is under way. */
  busy = true;
  /** Whether any audio has been sent to be decoded. */
  hasSent = false;
  readonly #media: HTMLMediaElement;
  readonly #options: ReadAheadOptions;
  readonly #aborter = new AbortController();
  #file?: AudioFile;
  readonly #read = new RangeSet(JOIN);
  #shift = 0;

  constructor(media: HTMLMediaElement, options: ReadAheadOptions) {
    this.#media = media;
    this.#options = options;
    void this.#run(() => this.#open());
  }

  /** Reads on, if the playhead has come near the end of what was read. */
  follow(): void {
    const file = this.#file;
    const media = this.#media;
    if (!file || this.busy || this.status !== 'open') return;
    const from = Math.max(0, media.currentTime - BEHIND);
    const start = this.#read.around(from)?.end ?? from;
    if (start > media.currentTime + AHEAD * Math.max(1, media.playbackRate)) return;
    const end = Math.min(start + STEP, this.#read.ranges.find((span) => span.start > start)?.start ?? Infinity);
    void this.#run(() => this.#readSpan(file, start, end));
  }

  dispose(): void {
    this.status = 'unusable';
    this.#aborter.abort();
  }

  async #run(step: () => Promise<void>): Promise<void> {
    this.busy = true;
    try {
      await step();
    } catch (error) {
      if (!this.#aborter.signal.aborted) this.#options.onError(error);
      this.dispose();
    }
    this.busy = false;
    this.#options.onChange();
  }

  async #open(): Promise<void> {
    const { signal } = this.#aborter;
    const url = this.#media.currentSrc;
    if (DASH.test(url)) return this.dispose();
    const isLocal = /^(blob|data):/.test(url);
    const { fetch: download = fetch } = isLocal ? {} : this.#options;
    const credentials = this.#media.crossOrigin === 'use-credentials' ? 'include' : 'same-origin';
    // Chromium lets one request at a time at a URL's cache entry, so ours would queue, or hold up the element's.
    const get: Get = async (url, headers) =>
      download(url, { headers, credentials, signal, cache: 'no-store', priority: 'low' });
    const ask: Request = (start, end) => get(url, { Range: `bytes=${start}-${end ? end - 1 : ''}` });
    const request: Request = async (start, end) => checkStatus(await ask(start, end));

    // A refusal by CORS, or the URL of a MediaSource, looks like a lost connection. But the element has just loaded
    // from there, so it is not that, and it is no error either: the state tells what comes of it.
    const first = await retry(async () => {
      const response = await (HLS.test(url) ? get(url) : ask(0, FIRST_BYTES)).catch(() => undefined);
      return response && checkStatus(response);
    }, signal);
    const type = first?.headers.get('content-type') ?? '';
    if (!first || DASH.test(type)) return this.dispose();

    signal.addEventListener('abort', () => discard(first));
    const containers = await this.#options.assets.loadContainers().catch((error: Error) => {
      throw refusal(`The reader of media files could not be loaded: ${error.message}`);
    });
    signal.throwIfAborted();
    const file = await (HLS.test(url) || HLS.test(type)
      ? containers.openPlaylist(first, url, get, signal, enabledAudioTrack(this.#media))
      : containers.openAudio(first, request, signal, isLocal, this.#media));
    signal.throwIfAborted();
    if (typeof file !== 'object') {
      this.dispose();
      this.status = file ?? 'unusable';
      return;
    }
    // WebAudio follows such a clock. Where it cannot be had, a few frames off is better than nothing.
    if (file.movesAtSeeks && !liveObstacle(this.#media)) return this.dispose();
    this.#file = file;
    this.#shift = shiftOf(file, this.#media);
    this.status = 'open';
  }

  async #readSpan(file: AudioFile, start: number, end: number): Promise<void> {
    const shift = this.#shift;
    const { frames, last } = await file.read(start + shift, end + shift);
    if (this.#aborter.signal.aborted) return;
    for (const frame of frames) frame.time -= shift;
    this.#read.add(start, last ? Infinity : end);
    this.#options.send({ type: 'frames', frames });
    this.hasSent ||= frames.length > 1;
    if (last) this.#options.send({ type: 'end' });
  }
}
