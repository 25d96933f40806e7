import { type Expose, observe } from '../../capture/mse/patch.ts';
import type { Scope } from '../../capture/mse/tap.ts';

/** The methods by which the MSE tap follows a player, with the interface of each. */
export const METHODS = {
  createObjectURL: 'URL',
  addSourceBuffer: 'MediaSource',
  endOfStream: 'MediaSource',
  appendBuffer: 'SourceBuffer',
  abort: 'SourceBuffer',
  changeType: 'SourceBuffer',
} as const;

export type Method = keyof typeof METHODS;

/** One call: its receiver, first argument and result. */
export type Call = [self: unknown, argument: unknown, result: unknown];

/** The name of the events that cross between the worlds, and of the mark that shows when there is only one. */
export const CHANNEL = 'douki-userscript-call';
export const STOP = 'douki-userscript-stop';

/** Reports the page's calls of `METHODS`, until the returned function is called. */
export function watchCalls(page: Scope, report: (method: Method, call: Call) => void, expose?: Expose): () => void {
  const owners = {
    URL: page.URL,
    MediaSource: (page.MediaSource ?? page.ManagedMediaSource)?.prototype,
    SourceBuffer: page.SourceBuffer?.prototype,
  };
  const undo = (Object.keys(METHODS) as Method[]).map((method) =>
    observe(
      owners[METHODS[method]],
      method,
      (self, [argument], result) => report(method, [self, argument, result]),
      expose,
    ),
  );
  return () => undo.forEach((step) => step());
}
