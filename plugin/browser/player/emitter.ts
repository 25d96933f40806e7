import type { DoukiEventMap, DoukiListener } from './types.ts';

type AnyListener = (event: never) => void;

/** Typed events. A listener that throws is the page's own error: it is reported as such, and the others still run. */
export class Emitter {
  readonly #listeners = new Map<string, Set<AnyListener>>();

  on<Type extends keyof DoukiEventMap>(type: Type, listener: DoukiListener<Type>): void {
    this.#listeners.set(type, (this.#listeners.get(type) ?? new Set()).add(listener));
  }

  off<Type extends keyof DoukiEventMap>(type: Type, listener: DoukiListener<Type>): void {
    this.#listeners.get(type)?.delete(listener);
  }

  /** Returns whether anything listened. */
  emit(event: DoukiEventMap[keyof DoukiEventMap]): boolean {
    const listeners = [...(this.#listeners.get(event.type) ?? [])];
    for (const listener of listeners) {
      try {
        listener(event as never);
      } catch (error) {
        reportError(error);
      }
    }
    return listeners.length > 0;
  }

  clear(): void {
    this.#listeners.clear();
  }
}
