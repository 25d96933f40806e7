/** ffmpeg's names for the containers whose clock starts anywhere and wraps: at 33 bits, or FLV's at 32. */
const WRAPPING = ['mpegts', 'mpeg', 'hls', 'flv'];

/**
 * Seconds of a codec's priming that lie before media time 0, for a container whose first timestamp is `startTime`.
 * ffmpeg also gives a negative start to a clock that is within a minute of wrapping, and that is no priming.
 */
export const primingOf = (container: string, startTime: number): number =>
  WRAPPING.includes(container) ? 0 : Math.max(0, -startTime);
