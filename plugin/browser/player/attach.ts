import type { Assets } from '../render/assets.ts';
import { check, toOptions } from './arguments.ts';
import { Controller } from './controller.ts';
import { followReplacements } from './follow-replacements.ts';
import type { AttachOptions, Douki, SyncUrl } from './types.ts';

const attached = new WeakMap<HTMLVideoElement, Douki>();

/** `attach()`, given where the entry that it was called through finds its assets. */
export function attachWith(assets: Assets, video: HTMLVideoElement, given?: AttachOptions | SyncUrl): Douki {
  // By name, because an element of another frame is no instance of this frame's classes.
  check(video?.localName === 'video' || video?.localName === 'audio', 'the first argument', 'a <video> element');
  const options = toOptions(given);
  // Two instances would draw every line twice.
  attached.get(video)?.dispose();
  const streamUrl = () => (options.hls as { url?: string | null } | undefined)?.url;
  const douki = new Controller(video, { ...options, assets, streamUrl });
  attached.set(video, douki);
  const release = () => attached.get(video) === douki && attached.delete(video);
  const stopFollowing = followReplacements(video, (successor) => {
    if (attached.has(successor)) return false;
    release();
    attached.set((video = successor), douki);
    douki.setVideo(successor);
    return true;
  });
  douki.on('dispose', () => {
    stopFollowing();
    release();
  });
  return douki;
}
