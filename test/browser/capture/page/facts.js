// What the generator of media and the page both need to know.

/** Both the key and its id. */
export const CLEAR_KEY = Uint8Array.from({ length: 16 }, (_, i) => i + 1);

/** Where the song is in the first of two audio tracks. In the second it is in its usual place. */
export const OTHER_SONG_START = 2;

/** Seconds: the first timestamp, give or take ffmpeg's delay, of an MPEG-TS whose 33-bit clock wraps in mid-song. */
export const BEFORE_WRAP = 2 ** 33 / 90000 - 13;
