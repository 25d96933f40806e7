import { DoukiError, toDoukiError } from '../../core/util/errors.ts';
import { DecoderLink } from './decoder-link.ts';
import { audioTracksOf, enabledAudioTrack } from './file/enabled-track.ts';
import { ReadAhead } from './file/read-ahead.ts';
import { LIVE_STREAM, refusal } from './file/request.ts';
import { bufferedFragments, CatchUp } from './hls-js/catch-up.ts';
import type { Hls } from './hls-js/hls.ts';
import { findSource, installTap, type Scope, watchAppends } from './mse/tap.ts';
import type { TappedSource } from './mse/tapped-source.ts';
import { rangeAt } from '../../core/time/ranges.ts';
import type { CaptureMethod, CaptureOptions, CaptureReply, CaptureState, DeafReason } from './types.ts';
import { LiveCapture, liveObstacle } from './webaudio/live-capture.ts';

const MEDIA_EVENTS = [
  ...['emptied', 'loadstart', 'loadedmetadata', 'loadeddata', 'durationchange', 'progress', 'encrypted'],
  ...['play', 'playing', 'pause', 'seeking', 'seeked', 'timeupdate'],
];

/**
 * Seconds by which the playhead may miss decoded audio, as at the start or across a hole, and still count as in it.
 * Chosen, not measured: less starts WebAudio for holes that players jump, and more delays it where it is needed.
 */
const SLACK = 0.5;
/**
 * Milliseconds that playback may run ahead of a download before WebAudio fills in. Chosen, not measured: less starts an
 * AudioContext at most seeks, and more loses lines on a slow network.
 */
const DOWNLOAD_GRACE = 1500;
/**
 * Seconds of a live stream that stay heard after the player has let go of them. Chosen, not measured: it outlasts a
 * song, so that a match keeps its start, and more only costs memory.
 */
const LIVE_HISTORY = 300;
/**
 * Seconds by which a duration must have grown to show a live stream, and so how often history is trimmed. Chosen, not
 * measured: far more than a player corrects a recording's length by.
 */
const LIVE_STEP = 60;

const hearing = (method: CaptureMethod): CaptureState => ({ method, reason: null });
const deaf = (reason: DeafReason): CaptureState => ({ method: null, reason });

/** All that belongs to one source of the element. */
interface Session {
  key: unknown;
  /** Whether some track is encrypted, and whether the audio is known to be. */
  encrypted?: boolean;
  audioEncrypted?: boolean;
  tapped?: TappedSource;
  stopListening?: () => void;
  readAhead?: ReadAhead;
  /** The element's enabled audio track when `readAhead` chose its own. */
  trackIndex?: number;
  catchUp?: CatchUp;
  live?: LiveCapture;
  /** When playback was first seen outside the decoded audio, on `performance.now()`'s clock. */
  outsideSince?: number;
  firstDuration?: number;
  forgottenUntil: number;
  reported: Set<string>;
}

/**
 * The half of capture that sits beside a media element. It hears ahead of the playhead where it can, by the MSE tap
 * or by reading the file. Wherever playback gets to audio that those did not decode, for any reason, WebAudio fills in.
 */
export class Capture {
  state = deaf('waiting');
  readonly #media: HTMLMediaElement;
  readonly #options: CaptureOptions;
  readonly #link: DecoderLink;
  readonly #undo: (() => void)[] = [];
  #session: Session;
  /** False until the constructor's caller is ready for callbacks, and again once disposed. */
  #active = false;

  constructor(media: HTMLMediaElement, options: CaptureOptions) {
    this.#media = media;
    this.#options = options;
    this.#link = new DecoderLink(options.send);
    this.#session = this.#newSession();

    const onEvent = ({ type }: Event) => this.#update(type);
    for (const type of MEDIA_EVENTS) media.addEventListener(type, onEvent);
    this.#undo.push(() => MEDIA_EVENTS.forEach((type) => media.removeEventListener(type, onEvent)));
    const audioTracks = audioTracksOf(media);
    audioTracks?.addEventListener('change', onEvent);
    this.#undo.push(() => audioTracks?.removeEventListener('change', onEvent));
    try {
      this.#undo.push(installTap((media.ownerDocument.defaultView ?? globalThis) as Scope));
    } catch {
      // The page has locked its prototypes, and will be heard by WebAudio.
    }
    this.#undo.push(watchAppends(() => this.#update()));
    queueMicrotask(() => {
      this.#active = this.#undo.length > 0;
      if (this.#active) this.#guard(() => this.#catchUp());
      this.#update();
    });
  }

  /** Takes a reply of the decoding half. */
  receive(reply: CaptureReply): void {
    if (!this.#active) return;
    this.#guard(() => {
      if (reply.type === 'error') this.#report(new DoukiError('capture-failed', reply.message));
      else if (reply.type === 'encrypted') this.#session.audioEncrypted ||= this.#link.isCurrent(reply.handled);
      else this.#link.receive(reply);
    });
    this.#update();
  }

  dispose(): void {
    this.#active = false;
    this.#stopMethods();
    this.#link.dispose();
    for (const undo of this.#undo.splice(0)) this.#guard(undo);
  }

  get #isEncrypted(): boolean {
    return !!(this.#session.encrypted || this.#session.audioEncrypted || this.#media.mediaKeys);
  }

  #sourceKey(): unknown {
    const { networkState, srcObject, currentSrc } = this.#media;
    return networkState === HTMLMediaElement.NETWORK_EMPTY ? '' : (srcObject ?? currentSrc);
  }

  #newSession(): Session {
    return { key: this.#sourceKey(), forgottenUntil: 0, reported: new Set() };
  }

  #stopMethods(): void {
    const session = this.#session;
    session.stopListening?.();
    this.#guard(() => session.readAhead?.dispose());
    this.#guard(() => session.catchUp?.dispose());
    this.#guard(() => session.live?.dispose());
    session.stopListening = session.tapped = session.readAhead = session.catchUp = session.live = undefined;
  }

  /** Brings everything into line with the element. `cause` is the event that led here, if one did. */
  #update(cause?: string): void {
    if (!this.#active) return;
    this.#guard(() => {
      if (cause === 'emptied' || this.#sourceKey() !== this.#session.key || this.#hasSwitchedTrack()) {
        this.#stopMethods();
        this.#session = this.#newSession();
        this.#link.reset();
        this.#options.onSourceChange?.();
        if (!this.#active) return;
      }
      if (cause === 'encrypted') this.#session.encrypted = true;
      this.#hearAhead();
      this.#trimLiveHistory();

      const state = this.#decide();
      if (state.method === this.state.method && state.reason === this.state.reason) return;
      this.state = state;
      this.#options.onState(state);
    });
  }

  /** Whether the element has gone over to another of its file's audio tracks, which is as good as a new source. */
  #hasSwitchedTrack(): boolean {
    const { trackIndex } = this.#session;
    const { index } = enabledAudioTrack(this.#media);
    return trackIndex !== undefined && index >= 0 && index !== trackIndex;
  }

  /** If hls.js has already appended to this source, the tap alone would not hear it. */
  #catchUp(): void {
    const [media, session, link] = [this.#media, this.#session, this.#link];
    const hls = this.#options.hls as Hls | undefined;
    if (hls?.media !== media || !session.key) return;
    if (media.readyState < HTMLMediaElement.HAVE_METADATA && !bufferedFragments(hls).length) return;
    session.catchUp = new CatchUp(media, hls, {
      link,
      isTapped: () => !!session.tapped?.hasAudio,
      onChange: () => this.#update(),
      onError: (error) => this.#report(error),
    });
  }

  #hearAhead(): void {
    const [media, session] = [this.#media, this.#session];
    if (!session.key) return;
    if (!session.tapped) {
      session.tapped = findSource(media);
      session.stopListening = session.tapped?.listen((message) => this.#guard(() => this.#link.send(message)));
    }
    session.catchUp?.follow();
    if (session.tapped || session.catchUp || media.srcObject) return;

    const started = !media.paused || media.played.length > 0 || media.currentTime > 0;
    if (media.readyState >= HTMLMediaElement.HAVE_METADATA && (started || media.preload === 'auto')) {
      if (media.duration === Infinity && !media.currentSrc.startsWith('blob:')) {
        if (liveObstacle(media) === 'unsupported') this.#report(refusal(LIVE_STREAM), media.currentSrc);
        return;
      }
      session.trackIndex ??= enabledAudioTrack(media).index;
      session.readAhead ??= new ReadAhead(media, {
        assets: this.#options.assets,
        fetch: this.#options.fetch,
        send: (message) => this.#link.send(message),
        onChange: () => this.#update(),
        onError: (error) => this.#report(error, media.currentSrc),
      });
    }
    // If nothing came of what was read, the codec is lacking, and more would be a wasted download.
    if (session.readAhead?.hasSent && !this.#link.busy && !this.#link.heard.length) session.readAhead.dispose();
    session.readAhead?.follow();
  }

  /** Starts or stops WebAudio, and says how things stand. */
  #decide(): CaptureState {
    const [media, session, link] = [this.#media, this.#session, this.#link];
    const { tapped, readAhead, catchUp } = session;
    const isHeard = rangeAt(link.heard, media.currentTime, SLACK);
    if (isHeard || this.#isEncrypted) {
      session.live?.dispose();
      session.live = undefined;
    }
    if (session.audioEncrypted && !isHeard) return deaf('encrypted');
    if (!session.key || media.readyState < HTMLMediaElement.HAVE_METADATA) return deaf('waiting');
    // mediabunny leaves a WebM's encrypted tracks out.
    if (readAhead?.status === 'no-audio') return deaf(this.#isEncrypted ? 'encrypted' : 'no-audio');

    const ahead = hearing(tapped || catchUp ? 'mse' : 'file');
    if (isHeard) {
      session.outsideSince = undefined;
      return ahead;
    }

    if (!session.live) {
      const playing = !media.paused && !media.seeking && media.readyState >= HTMLMediaElement.HAVE_FUTURE_DATA;
      session.outsideSince = playing ? (session.outsideSince ?? performance.now()) : undefined;
      const obstacle = this.#isEncrypted ? 'encrypted' : liveObstacle(media);
      const late = !obstacle && performance.now() - (session.outsideSince ?? Infinity) > DOWNLOAD_GRACE;
      const coming = link.busy || tapped?.busy || ((readAhead ?? catchUp)?.busy && !late);
      if ((coming || !playing) && link.heard.length) return ahead;
      // A file that has not been tried yet may allow CORS though the element did not ask.
      if (coming || (!playing && !(obstacle && readAhead))) return deaf('waiting');
      if (obstacle) return deaf(obstacle);
      session.live = new LiveCapture(media, {
        assets: this.#options.assets,
        onChunk: (chunk) => link.send({ type: 'live-pcm', chunk }),
        onChange: () => queueMicrotask(() => this.#update()),
        onError: (error) => this.#report(error),
      });
    }
    const { obstacle } = session.live;
    return obstacle ? deaf(obstacle) : hearing('webaudio');
  }

  /** Keeps memory flat on a stream that never ends. */
  #trimLiveHistory(): void {
    const [media, session] = [this.#media, this.#session];
    if (!media.duration) return;
    session.firstDuration ??= media.duration;
    if (media.duration !== Infinity && media.duration < session.firstDuration + LIVE_STEP) return;
    const { buffered } = media;
    const end = (session.tapped && buffered.length ? buffered.start(0) : media.currentTime) - LIVE_HISTORY;
    if (Math.abs(end - session.forgottenUntil) < LIVE_STEP) return;
    session.forgottenUntil = end;
    if (end > 0) this.#link.send({ type: 'forget', range: { start: -Infinity, end } });
  }

  #guard(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.#report(error);
    }
  }

  /** A bad stream fails in the same way at every segment, and once is enough to say so. */
  #report(error: unknown, url?: string): void {
    const { reported } = this.#session;
    const { message } = toDoukiError(error);
    const kind = message.replace(/\d+/g, '');
    if (!this.#active || reported.has(kind)) return;
    reported.add(kind);
    try {
      const shown = url?.startsWith('data:') ? undefined : url;
      this.#options.onError(new DoukiError('capture-failed', message, { url: shown, cause: error }));
    } catch {
      // There is nobody else to tell, and it must not reach the player.
    }
  }
}
