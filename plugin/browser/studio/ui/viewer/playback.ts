import { signal, type ReadonlySignal } from '@preact/signals';

/** A playhead and its controls, on whatever clock a timeline shows. */
export interface Transport {
  readonly time: ReadonlySignal<number>;
  readonly isPlaying: ReadonlySignal<boolean>;
  /** The time at which an event happened, however late the page came to handle it. */
  timeOf(event: Event): number;
  seek(time: number): void;
  /** Pauses again at `until`, unless something else moves the playhead first. */
  play(until?: number): void;
  pause(): void;
  toggle(): void;
  setSpeed(speed: number): void;
}

/** The playhead, shared by a stage and its timeline. It works without a video too, as after a reload. */
export class Playback implements Transport {
  /** Media time. */
  readonly time = signal(0);
  readonly isPlaying = signal(false);
  /**
   * The element's time at media time 0. Where a file's timestamps start late, Chromium keeps them and Firefox counts
   * from 0.
   */
  readonly offset = signal(0);
  private video?: HTMLVideoElement;
  private until = Infinity;

  /** Follows `video`, whose container has media time 0 at `origin`, until the returned function is called. */
  attach(video: HTMLVideoElement, origin: number): () => void {
    const listening = new AbortController();
    const on = (type: string, listener: () => void) =>
      video.addEventListener(type, listener, { signal: listening.signal });
    let frame = 0;
    const follow = () => {
      cancelAnimationFrame(frame);
      this.time.value = Math.max(0, video.currentTime - this.offset.value);
      if (this.time.value >= this.until) this.pause();
      this.isPlaying.value = !video.paused;
      if (!video.paused) frame = requestAnimationFrame(follow);
    };
    on('loadeddata', () => {
      if (this.video === video) return;
      this.video = video;
      this.offset.value = video.currentTime > 0 ? origin : 0;
      if (this.time.value) this.seek(this.time.value);
    });
    on('play', follow);
    on('pause', follow);
    return () => {
      listening.abort();
      cancelAnimationFrame(frame);
      this.video = undefined;
      this.isPlaying.value = false;
    };
  }

  timeOf({ timeStamp }: Event): number {
    const { video } = this;
    if (!video) return this.time.value;
    const since = video.paused || video.seeking ? 0 : (performance.now() - timeStamp) / 1000;
    return video.currentTime - this.offset.value - since * video.playbackRate;
  }

  seek(time: number): void {
    this.until = Infinity;
    this.time.value = time;
    if (this.video) this.video.currentTime = time + this.offset.value;
  }

  /** The stage says so if the video cannot play. */
  play(until = Infinity): void {
    this.until = until;
    this.video?.play().catch(() => undefined);
  }

  pause(): void {
    this.until = Infinity;
    this.video?.pause();
  }

  toggle(): void {
    if (this.isPlaying.value) this.pause();
    else this.play();
  }

  setSpeed(speed: number): void {
    if (this.video) this.video.playbackRate = speed;
  }
}
