import { signal } from '@preact/signals';

/** The playhead, shared by a stage and its timeline. It works without a video too, as after a reload. */
export class Playback {
  /** Media time. */
  readonly time = signal(0);
  readonly isPlaying = signal(false);
  /**
   * The element's time at media time 0. Where a file's timestamps start late, Chromium keeps them and Firefox counts
   * from 0.
   */
  readonly offset = signal(0);
  private video?: HTMLVideoElement;

  /** Follows `video`, whose container has media time 0 at `origin`, until the returned function is called. */
  attach(video: HTMLVideoElement, origin: number): () => void {
    const listening = new AbortController();
    const on = (type: string, listener: () => void) =>
      video.addEventListener(type, listener, { signal: listening.signal });
    let frame = 0;
    const follow = () => {
      cancelAnimationFrame(frame);
      this.time.value = Math.max(0, video.currentTime - this.offset.value);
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

  seek(time: number): void {
    this.time.value = time;
    if (this.video) this.video.currentTime = time + this.offset.value;
  }

  /** The stage says so if the video cannot play. */
  play(): void {
    this.video?.play().catch(() => undefined);
  }

  toggle(): void {
    if (this.isPlaying.value) this.video?.pause();
    else this.play();
  }
}
