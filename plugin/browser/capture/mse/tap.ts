import { observe } from './patch.ts';
import { TappedSource } from './tapped-source.ts';

/** The globals of the page whose players are tapped. */
export type Scope = Pick<typeof globalThis, 'URL'> & {
  MediaSource?: typeof MediaSource;
  ManagedMediaSource?: typeof MediaSource;
  SourceBuffer?: typeof SourceBuffer;
};

/** Watches every MediaSource of one page. */
class Tap {
  users = 0;
  readonly #byMediaSource = new WeakMap<object, TappedSource>();
  readonly #byBuffer = new WeakMap<SourceBuffer, TappedSource>();
  /** Weak, because a player may drop its source without closing it. */
  readonly #known = new Set<WeakRef<TappedSource>>();
  readonly #undo: (() => void)[] = [];
  readonly watchers = new Set<() => void>();

  patch(scope: Scope): void {
    const on = <Self>(target: object | undefined, key: string, observer: Parameters<typeof observe<Self>>[2]) =>
      this.#undo.push(observe(target, key, observer));
    // ManagedMediaSource inherits these methods, even on an iPhone, which has no MediaSource global.
    const source = (scope.MediaSource ?? scope.ManagedMediaSource)?.prototype;
    const buffer = scope.SourceBuffer?.prototype;

    on(scope.URL, 'createObjectURL', (_, [object], url) => {
      if ('sourceBuffers' in (object as object)) this.#sourceOf(object as MediaSource).urls.add(url as string);
    });
    on<MediaSource>(source, 'addSourceBuffer', (self, [type], added) => {
      this.#byBuffer.set(added as SourceBuffer, this.#sourceOf(self));
      this.#sourceOf(self).setType(added as SourceBuffer, String(type));
    });
    // Nothing leads from a SourceBuffer to its source. Players ask this before they append, which shows us a source
    // that was set up before we came.
    on<MediaSource>(source, 'readyState', (self) => {
      const tapped = this.#sourceOf(self);
      for (const existing of Array.from(self.sourceBuffers)) this.#byBuffer.set(existing, tapped);
    });
    on<MediaSource>(source, 'endOfStream', (self) => this.#sourceOf(self).end());
    on<SourceBuffer>(buffer, 'appendBuffer', (self, [data]) => {
      for (const watcher of this.watchers) watcher();
      this.#byBuffer.get(self)?.append(self, data as BufferSource);
    });
    on<SourceBuffer>(buffer, 'abort', (self) => this.#byBuffer.get(self)?.abort(self));
    on<SourceBuffer>(buffer, 'changeType', (self, [type]) => this.#byBuffer.get(self)?.setType(self, String(type)));
  }

  unpatch(): void {
    for (const undo of this.#undo) undo();
    for (const source of this.sources()) source.dispose();
  }

  sources(): TappedSource[] {
    return [...this.#known].flatMap((reference) => {
      const source = reference.deref();
      if (!source) this.#known.delete(reference);
      return source ?? [];
    });
  }

  #sourceOf(mediaSource: MediaSource): TappedSource {
    let source = this.#byMediaSource.get(mediaSource);
    if (!source) {
      source = new TappedSource(mediaSource);
      this.#byMediaSource.set(mediaSource, source);
      this.#known.add(new WeakRef(source));
    }
    return source;
  }
}

/** A sandbox sees its page through more than one global object, so sources are looked for in every tap. */
const taps = new Map<Scope, Tap>();

/**
 * Patches Media Source Extensions in `scope` until the returned function has been called, by this and every other
 * caller. Meanwhile the latest appends of each source are kept for a `Capture` that comes later. A first caller
 * that watches the page by its own means has `patched` patched in its place, and replays the page's calls on that.
 */
export function installTap(scope: Scope = globalThis, patched: Scope = scope): () => void {
  const tap = taps.get(scope) ?? new Tap();
  if (!taps.has(scope)) {
    try {
      tap.patch(patched);
    } catch (error) {
      tap.unpatch();
      throw error;
    }
    taps.set(scope, tap);
  }
  tap.users++;
  let released = false;
  return () => {
    if (released) return;
    released = true;
    if (--tap.users > 0) return;
    taps.delete(scope);

    tap.unpatch();
  };
}

/** Calls `watcher` before each append is handled, until the returned function is called. */
export function watchAppends(watcher: () => void): () => void {
  const watched = [...taps.values()];
  for (const tap of watched) tap.watchers.add(watcher);
  return () => watched.forEach((tap) => tap.watchers.delete(watcher));
}

/** The source that `media` plays, if the tap has seen it and can tell. */
export function findSource(media: HTMLMediaElement): TappedSource | undefined {
  const sources = [...taps.values()].flatMap((tap) => tap.sources());
  if (media.srcObject) return sources.find(({ mediaSource }) => mediaSource === media.srcObject);
  const named = sources.find(({ urls }) => urls.has(media.currentSrc));
  if (named || !media.currentSrc.startsWith('blob:')) return named;
  // Its URL was made before the tap was installed. Two candidates soon differ, since they are appended to in turn.
  const alike = sources.filter((source) => !source.urls.size && source.resembles(media));
  return alike.length === 1 ? alike[0] : undefined;
}
