/** The events after which `isNativelyPresented` may have changed. */
export const PRESENTATION_EVENTS = [
  'enterpictureinpicture',
  'leavepictureinpicture',
  'fullscreenchange',
  'webkitpresentationmodechanged',
];

/** Whether the browser shows the video somewhere that no element of the page can cover. */
export function isNativelyPresented(video: HTMLVideoElement & { webkitPresentationMode?: string }): boolean {
  const root = video.getRootNode() as Partial<DocumentOrShadowRoot>;
  return (
    root.pictureInPictureElement === video ||
    root.fullscreenElement === video ||
    (video.webkitPresentationMode ?? 'inline') !== 'inline'
  );
}
