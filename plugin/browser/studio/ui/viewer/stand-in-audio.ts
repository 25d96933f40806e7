/** Seconds that the sound may drift from the picture before it is put back, with a small click. */
const MAX_DRIFT = 0.15;

/** Plays `url` in step with a video that would play another track, or none. Gives a function that stops it. */
export function playAlong(
  video: HTMLVideoElement,
  url: string,
  mediaTime: () => number,
  onError: () => void,
): () => void {
  const audio = new Audio(url);
  const listening = new AbortController();
  const follow = () => {
    audio.muted = video.muted;
    audio.playbackRate = video.playbackRate;
    if (Math.abs(audio.currentTime - mediaTime()) > MAX_DRIFT) audio.currentTime = mediaTime();
    if (video.paused) audio.pause();
    else audio.play().catch(() => undefined);
  };
  for (const type of ['play', 'pause', 'seeked', 'timeupdate', 'volumechange', 'ratechange']) {
    video.addEventListener(type, follow, { signal: listening.signal });
  }
  audio.addEventListener('error', onError, { signal: listening.signal });
  follow();
  return () => {
    listening.abort();
    audio.pause();
    audio.removeAttribute('src');
    audio.load();
  };
}
