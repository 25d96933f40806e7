/** An element's AudioTrackList. WebKit has one; Chromium and Firefox keep theirs behind a flag. */
export const audioTracksOf = (media: HTMLMediaElement) =>
  (media as { audioTracks?: EventTarget & ArrayLike<{ enabled: boolean; label: string; language: string }> })
    .audioTracks;

export interface EnabledTrack {
  /** Its place among the `count` that the element lists; -1 if there is none. */
  index: number;
  count: number;
  label?: string;
  language?: string;
}

export function enabledAudioTrack(media: HTMLMediaElement): EnabledTrack {
  const tracks = Array.from(audioTracksOf(media) ?? []);
  const index = tracks.findIndex(({ enabled }) => enabled);
  return { index, count: tracks.length, label: tracks[index]?.label, language: tracks[index]?.language };
}
