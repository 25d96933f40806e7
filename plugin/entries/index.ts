import videojs from 'video.js';
import type { Douki, DoukiOptions, SyncUrl } from '../browser/player/types.ts';
import { registerPlugin } from '../browser/player/videojs/plugin.ts';
import { moduleAssets } from './module-assets.ts';

export { DoukiError, type ErrorCode } from '../core/util/errors.ts';
export type { Match } from '../core/match/types.ts';
export type { TimeRange } from '../core/time/ranges.ts';
export type * from '../browser/player/types.ts';

declare module 'video.js/dist/types/player.js' {
  export default interface Player {
    /**
     * Listens to this player and shows the subtitles of the library's sections where they occur.
     * A second call returns the first instance and ignores its options: change the library with `load()`.
     */
    douki(options?: DoukiOptions | SyncUrl): Douki;
  }
}

registerPlugin(videojs, moduleAssets);
