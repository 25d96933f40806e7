import { attachWith } from '../browser/player/attach.ts';
import type { AttachOptions, Douki, SyncUrl } from '../browser/player/types.ts';
import { moduleAssets } from './module-assets.ts';

export { DoukiError, type ErrorCode } from '../core/util/errors.ts';
export type { Match } from '../core/match/types.ts';
export type { TimeRange } from '../core/time/ranges.ts';
export type * from '../browser/player/types.ts';

/**
 * Listens to a video, whatever plays it, and shows the subtitles of the library's sections where they occur.
 * It takes the place of any earlier instance on the same element.
 */
export function attach(video: HTMLVideoElement, options?: AttachOptions | SyncUrl): Douki {
  return attachWith(moduleAssets, video, options);
}
