/** Makes a function of ours callable by the page, where we run in a userscript manager's sandbox. */
export type Expose = <F extends (...args: never[]) => unknown>(fn: F) => F;

type Method = (this: unknown, ...args: unknown[]) => unknown;
type Wrapper = Method & { [MARK]?: { original: Method; live: boolean } };

/** In the global registry, so that another copy of this package can recognise our wrappers. */
const MARK = Symbol.for('douki.patch');

/**
 * Calls `observer` after each call of a method or getter that succeeds, and returns a function that ends this.
 * The caller gets the same result or exception as before, whatever the observer does.
 */
export function observe<Self>(
  target: object | undefined,
  key: string,
  observer: (self: Self, args: unknown[], result: unknown) => void,
  expose: Expose = (fn) => fn,
): () => void {
  let holder = target;
  while (holder && !Object.hasOwn(holder, key)) holder = Object.getPrototypeOf(holder);
  const owner = holder;
  const descriptor = owner && Object.getOwnPropertyDescriptor(owner, key);
  if (!descriptor?.configurable) return () => {};

  const slot = descriptor.get ? 'get' : 'value';
  const mark = { original: descriptor[slot] as Method, live: true };
  const wrapper: Wrapper = expose(function (this: unknown, ...args: unknown[]) {
    const result = Reflect.apply(mark.original, this, args);
    try {
      if (mark.live) observer(this as Self, args, result);
    } catch {
      // Audio that we miss here is heard by WebAudio instead.
    }
    return result;
  });
  wrapper[MARK] = mark;
  Object.defineProperty(owner, key, { [slot]: wrapper });

  return () => {
    mark.live = false;
    // Under someone else's patch our wrapper has to stay, and only passes calls on. If that someone is another copy
    // of us, it takes ours off along with its own.
    let top: Wrapper | undefined = Object.getOwnPropertyDescriptor(owner, key)?.[slot];
    while (top?.[MARK]?.live === false) {
      top = top[MARK].original;
      Reflect.defineProperty(owner as object, key, { [slot]: top });
    }
  };
}
