// A world of our own keeps the page from our settings, but has its own MediaSource, which the page's player never
// calls. So the page's calls are watched there and replayed here, on stand-ins that the ordinary tap has patched.
import { installTap, type Scope } from '../../capture/mse/tap.ts';
import { pageSideScript } from '../embedded.ts';
import { pageBehindXrays } from '../firefox-sandbox.ts';
import { type Call, CHANNEL, type Method, METHODS, STOP, watchCalls } from './calls.ts';

type Replay = (method: Method, call: Call) => void;

function tapStandIns(): { replay: Replay; release: () => void } {
  // Each gives back what the real method gave, which is passed to it after the argument.
  const methods = Object.fromEntries(Object.keys(METHODS).map((name) => [name, (...args: unknown[]) => args[1]]));
  const scope = { URL: methods, MediaSource: { prototype: methods }, SourceBuffer: { prototype: methods } };
  return {
    release: installTap(scope as unknown as Scope),
    replay: (method, [self, argument, result]) => methods[method].call(self, argument, result),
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
    (method, [self, argument, result]) =>
      replay(method, [xray(self), method === 'appendBuffer' ? ownCopy(argument) : xray(argument), xray(result)]),
    (fn) => expose(fn, window),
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
  GM_addElement('script', { textContent: pageSideScript() })?.remove();
  return () => {
    listening.abort();
    Reflect.deleteProperty(document, CHANNEL);
    document.dispatchEvent(new Event(STOP));
  };
}

/** Taps the page's Media Source Extensions from whichever world we are in, until the returned function is called. */
export function tapPage(): () => void {
  const undo: (() => void)[] = [];
  try {
    undo.push(installTap(document.defaultView as Scope));
    const { replay, release } = tapStandIns();
    undo.push(release);
    const page = pageBehindXrays<Scope>();
    const sandboxed = page && typeof exportFunction === 'function';
    undo.push(sandboxed ? watchThroughXrays(page, exportFunction, replay) : watchByEvents(replay));
  } catch {
    // What cannot be tapped is heard by WebAudio.
  }
  return () => undo.reverse().forEach((step) => step());
}
