/** An element's AudioTrackList. WebKit has one; Chromium and Firefox keep theirs behind a flag. */
export const audioTracksOf = (media: HTMLMediaElement) =>
  (media as { audioTracks?: EventTarget & ArrayLike<{ enabled: boolean }> }).audioTracks;

/** The place of the enabled track among the `count` that the element lists; -1 if there is none. */
export function enabledAudioTrack(media: HTMLMediaElement): { index: number; count: number } {
  const tracks = Array.from(audioTracksOf(media) ?? []);
  return { index: tracks.findIndex(({ enabled }) => enabled), count: tracks.length };
}
