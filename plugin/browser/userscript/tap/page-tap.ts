// A world of our own keeps the page from our settings, but has its own MediaSource, which the page's player never
// calls. So the page's calls are watched there and replayed here, on stand-ins that the ordinary tap has patched.
import { installTap, type Scope } from '../../capture/mse/tap.ts';
import { pageSideScript } from '../embedded.ts';
import { reportFault } from '../faults.ts';
import { pageBehindXrays } from '../firefox-sandbox.ts';
import { hasOwnWorld, runInPage } from '../guarded/manager.ts';
import { type Call, CHANNEL, METHODS, type Replay, STOP, watchCalls } from './calls.ts';
import { CatchUp } from './catch-up.ts';

const DEAF_AHEAD = 'This page’s player cannot be heard ahead';

/** Not `window`: Violentmonkey's is a Proxy, which Firefox exports no function onto and no element belongs to. */
const view = document.defaultView as Window & Scope;

/** The stand-ins take the place of our window's own tap, or one source would be found twice and pass for two. */
function tapStandIns(): { replay: Replay; release: () => void } {
  // Each gives back what the real method gave, which is passed to it after the argument.
  const methods = Object.fromEntries(Object.keys(METHODS).map((name) => [name, (...args: unknown[]) => args[1]]));
  const scope = { URL: methods, MediaSource: { prototype: methods }, SourceBuffer: { prototype: methods } };
  const release = installTap(view, scope as unknown as Scope);
  const { replay } = new CatchUp((method, [self, argument, result]) => methods[method].call(self, argument, result));
  return { release, replay: reporting(replay) };
}

/** Our exceptions must not reach the player, nor go unseen. */
function reporting<Args extends unknown[]>(work: (...args: Args) => void): (...args: Args) => void {
  let hasFailed = false;
  return (...args) => {
    try {
      work(...args);
    } catch (error) {
      if (!hasFailed) reportFault(DEAF_AHEAD, error);
      hasFailed = true;
    }
  };
}

/** Firefox lets a sandbox patch the page directly, whatever its policy, but not read its typed arrays freely. */
function watchThroughXrays(page: Scope, expose: NonNullable<typeof exportFunction>, replay: Replay): () => void {
  const ownCopy = (data: unknown) => {
    const view = ArrayBuffer.isView(data) ? data : new DataView(data as ArrayBuffer);
    const copy = new Uint8Array(view.byteLength);
    copy.set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
    return copy;
  };
  return watchCalls(
    page,
    reporting<Parameters<Replay>>((method, [self, argument, result]) =>
      replay(method, [xray(self), method === 'appendBuffer' ? ownCopy(argument) : xray(argument), xray(result)]),
    ),
    (fn) => expose(fn, view),
  );
}

/** Firefox has two views of each object of the page, and the tap's maps need always the same one. */
const xray = (value: unknown) => XPCNativeWrapper(value);

function watchByEvents(replay: Replay): () => void {
  let call: unknown[] = [];
  const listening = new AbortController();
  const receive = (event: Event) => {
    const { detail, relatedTarget } = event as CustomEvent & FocusEvent;
    if (Object.hasOwn(METHODS, detail?.method)) replay(detail.method, call as Call);
    call = detail?.method ? [] : [...call.slice(-2), relatedTarget ?? detail?.value];
  };
  document.addEventListener(CHANNEL, receive, { signal: listening.signal });
  Object.defineProperty(document, CHANNEL, { configurable: true });
  // Unless the manager says that we are kept out of the page's world, there is no telling, so this is tried anyway.
  try {
    runInPage(pageSideScript());
  } catch (error) {
    if (hasOwnWorld) reportFault(DEAF_AHEAD, error);
  }
  return () => {
    listening.abort();
    Reflect.deleteProperty(document, CHANNEL);
    document.dispatchEvent(new Event(STOP));
  };
}

/** Taps the page's Media Source Extensions from whichever world we are in, until the returned function is called. */
export function tapPage(): () => void {
  const undo: (() => void)[] = [];
  reporting(() => {
    const { replay, release } = tapStandIns();
    undo.push(release);
    const page = pageBehindXrays<Scope>();
    if (page && typeof exportFunction === 'function') {
      undo.push(watchThroughXrays(page, exportFunction, replay));
    } else {
      undo.push(watchCalls(view, replay));
      undo.push(watchByEvents(replay));
    }
  })();
  return () => undo.reverse().forEach((step) => step());
}
