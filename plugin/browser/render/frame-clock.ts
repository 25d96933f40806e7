/**
 * How far the last presented frame may be from `currentTime` and still give the time. Beyond it there is no picture,
 * a seek is under way, or the picture is a near-still that would make karaoke jerk. Chosen, not measured: it is
 * one frame at about 7 frames a second.
 */
const MAX_FRAME_AGE = 0.15;

const EVENTS = ['play', 'pause', 'seeking', 'seeked', 'timeupdate', 'loadeddata', 'emptied'];

/** Tells the media time of the frame on screen, and ticks when that changes. */
export class FrameClock {
  readonly #video: HTMLVideoElement;
  readonly #onTick: () => void;
  readonly #listening = new AbortController();
  #frameTime = NaN;
  #frameRequest = 0;
  #animationRequest = 0;
  #smooth = false;

  constructor(video: HTMLVideoElement, onTick: () => void) {
    this.#video = video;
    this.#onTick = onTick;
    for (const type of EVENTS) video.addEventListener(type, this.#onEvent, { signal: this.#listening.signal });
    this.#awaitFrame();
  }

  get mediaTime(): number {
    return this.#hasFrame() ? this.#frameTime : this.#video.currentTime;
  }

  /** While true, ticks go on through playback that presents no frames. */
  set smooth(smooth: boolean) {
    this.#smooth = smooth;
    this.#animate();
  }

  dispose(): void {
    this.#listening.abort();
    this.#video.cancelVideoFrameCallback?.(this.#frameRequest);
    cancelAnimationFrame(this.#animationRequest);
  }

  #hasFrame(): boolean {
    const { currentTime, playbackRate } = this.#video;
    return Math.abs(this.#frameTime - currentTime) < MAX_FRAME_AGE * Math.max(1, playbackRate);
  }

  readonly #onEvent = ({ type }: Event): void => {
    if (type === 'emptied') this.#frameTime = NaN;
    this.#onTick();
    this.#animate();
  };

  #awaitFrame(): void {
    this.#frameRequest = this.#video.requestVideoFrameCallback?.((_now, { mediaTime }) => {
      this.#frameTime = mediaTime;
      this.#awaitFrame();
      this.#onTick();
    });
  }

  #animate(): void {
    if (this.#animationRequest || !this.#smooth || this.#video.paused) return;
    this.#animationRequest = requestAnimationFrame(() => {
      this.#animationRequest = 0;
      this.#animate();
      if (!this.#hasFrame()) this.#onTick();
    });
  }
}
