import { type Expose, observe } from '../../capture/mse/patch.ts';
import type { Scope } from '../../capture/mse/tap.ts';

/** The methods and the getter by which the MSE tap follows a player, with the interface of each. */
export const METHODS = {
  createObjectURL: 'URL',
  addSourceBuffer: 'MediaSource',
  readyState: 'MediaSource',
  endOfStream: 'MediaSource',
  appendBuffer: 'SourceBuffer',
  abort: 'SourceBuffer',
  changeType: 'SourceBuffer',
} as const;

export type Method = keyof typeof METHODS;

/** One call: its receiver, first argument and result. */
export type Call = [self: unknown, argument: unknown, result: unknown];

export type Replay = (method: Method, call: Call) => void;

/** The name of the events that cross between the worlds, and of the mark that shows when there is only one. */
export const CHANNEL = 'douki-userscript-call';
export const STOP = 'douki-userscript-stop';

/** Reports the page's calls of `METHODS`, until the returned function is called. */
export function watchCalls(page: Scope, report: Replay, expose?: Expose): () => void {
  const owners = {
    URL: page.URL,
    MediaSource: (page.MediaSource ?? page.ManagedMediaSource)?.prototype,
    SourceBuffer: page.SourceBuffer?.prototype,
  };
  // Players read `readyState` all the time, and it only serves to show us a source that was there before us.
  const shown = new WeakSet<object>();
  const undo = (Object.keys(METHODS) as Method[]).map((method) =>
    observe(
      owners[METHODS[method]],
      method,
      (self: object, [argument], result) => {
        if (method === 'readyState') {
          if (shown.has(self)) return;
          shown.add(self);
        }
        report(method, [self, argument, result]);
      },
      expose,
    ),
  );
  return () => undo.forEach((step) => step());
}
