// The player benchmark's side in the page.
/* global Douki, Hls, videojs */
import { EPISODE, FRAME_BITS, frameNumber } from '/support/episode-facts.js';
import { nextEvent, pixelsOf, until } from '/stage.js';

export { until };

// Not the global `video`: video.js moves that id to its own element.
export const video = document.querySelector('video');

/** Loads a stream, buffering `buffer` seconds ahead, and gives the instance; with no `options`, plays without us. */
export async function start(playerName, url, { options, buffer = 30, position = 0 } = {}) {
  let douki;
  if (playerName === 'video.js') {
    Object.assign(videojs.Vhs, { GOAL_BUFFER_LENGTH: buffer, MAX_GOAL_BUFFER_LENGTH: buffer });
    video.className = 'video-js';
    const player = videojs(video);
    douki = options && player.douki(options);
    player.src(url);
  } else {
    douki = options && Douki.attach(video, options);
    const hls = new Hls({ maxBufferLength: buffer, maxMaxBufferLength: buffer });
    hls.loadSource(url);
    hls.attachMedia(video);
  }
  await until(() => video.readyState > 0);
  if (position) video.currentTime = position;
  await video.play();
  return douki;
}

/** Frames dropped in the next `seconds` of playback. */
export async function droppedFrames(seconds) {
  const [from, before] = [video.currentTime, video.getVideoPlaybackQuality().droppedVideoFrames];
  while (video.currentTime < from + seconds) await nextEvent(video, 'timeupdate');
  return video.getVideoPlaybackQuality().droppedVideoFrames - before;
}

export const hasInk = () => pixelsOf(video)?.data.some((value) => value > 0);

async function firstInk() {
  const deadline = performance.now() + 30_000;
  while (!hasInk() && performance.now() < deadline) await new Promise(requestAnimationFrame);
}

/** The media time of the picture's frame 0. */
export async function pictureStart() {
  const starts = [];
  const period = 2 ** FRAME_BITS / EPISODE.frameRate;
  // The picture may move on between the callback and the reading, so the median of several is taken.
  while (starts.length < 15) {
    const { mediaTime } = await new Promise((resolve) => video.requestVideoFrameCallback((_, frame) => resolve(frame)));
    const start = mediaTime - frameNumber(video) / EPISODE.frameRate;
    starts.push(start - period * Math.round(start / period));
  }
  return starts.sort((a, b) => a - b)[7];
}

/** Seconds from playback resuming at an unbuffered time until something is drawn. */
export async function lineAfterSeek(time) {
  const { buffered } = video;
  if (buffered.end(buffered.length - 1) > time - 10) throw new Error('The target of the seek is already buffered.');
  video.currentTime = time;
  await nextEvent(video, 'seeked');
  const resumed = performance.now();
  await firstInk();
  return (performance.now() - resumed) / 1000;
}
