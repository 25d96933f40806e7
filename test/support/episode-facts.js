// What is in the episode that episode.js makes. This file also runs in a page.

export const EPISODE = { duration: 28, frameRate: 25, width: 160, height: 90, sampleRate: 48000 };

/** The song lies at `start` in the episode, counted from frame 0. */
export const SONG = { name: 'Song', seed: 1, start: 8, duration: 12 };

/** The song's cues in section time, with a second of nothing after each. */
export const CUES = [0, 3, 6, 9].map((start, i) => ({ start, end: start + 2, text: `Line ${i + 1}` }));

/** Each frame has its number along the top, as this many black or white bars, lowest bit first. */
export const FRAME_BITS = 10;

/** The number of the frame that `video` shows. */
export function frameNumber(video) {
  const context = new OffscreenCanvas(EPISODE.width, EPISODE.height).getContext('2d', { willReadFrequently: true });
  context.drawImage(video, 0, 0, EPISODE.width, EPISODE.height);
  return readBars(context.getImageData(0, 4, EPISODE.width, 1).data, 4);
}

/** The number that the bars spell along one row of pixels, of `channels` bytes each. */
export function readBars(row, channels) {
  let number = 0;
  for (let bit = 0; bit < FRAME_BITS; bit++) {
    if (row[channels * Math.floor(((bit + 0.5) * row.length) / channels / FRAME_BITS)] > 128) number += 2 ** bit;
  }
  return number;
}

/** How many frames `a` is after `b`, or before it if negative. The bars wrap, so this takes the nearer way round. */
export const framesAfter = (a, b) => ((a - b) << (32 - FRAME_BITS)) >> (32 - FRAME_BITS);
