const userAgent = () => globalThis.navigator?.userAgent ?? '';

/**
 * Chromium places media differently from other browsers in three ways that no feature test shows: edit lists, files
 * that start late, and the delay of a captured stream. Each use says how. Browsers on iOS do not match, rightly.
 */
export const isChromium = (): boolean => /\bChrome\/|HeadlessChrome\//.test(userAgent());

/** Firefox and Chromium differ in what reading and saving a large Blob cost in memory, and in choosing a track. */
export const isFirefox = (): boolean => userAgent().includes('Firefox/');

/** WebKit on Linux, where GStreamer plays the media. It has clocks of its own, which Safari does not share. */
export const isGStreamer = (): boolean => !isChromium() && /\bLinux\b.*AppleWebKit\//.test(userAgent());
