// The exports of this file are the global `Douki`.
import type videojs from 'video.js';
import { attachWith } from '../browser/player/attach.ts';
import type { AttachOptions, Douki, SyncUrl } from '../browser/player/types.ts';
import { registerPlugin } from '../browser/player/videojs/plugin.ts';
import { assetsIn } from '../browser/render/assets.ts';

export { DoukiError } from '../core/util/errors.ts';

const page = globalThis as { document?: Document; videojs?: typeof videojs };
const script = page.document?.currentScript as HTMLScriptElement | null | undefined;
const assets = assetsIn(script?.src || (page.document?.baseURI ?? ''));

export function attach(video: HTMLVideoElement, options?: AttachOptions | SyncUrl): Douki {
  return attachWith(assets, video, options);
}

if (page.videojs) registerPlugin(page.videojs, assets);
