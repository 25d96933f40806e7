import { computed, effect, signal, type ReadonlySignal } from '@preact/signals';
import { toDoukiError, type DoukiError } from '../../../core/util/errors.ts';
import { isCancelled } from './activity.ts';

export interface Outcome<T> {
  status: 'idle' | 'working' | 'done' | 'cancelled' | 'failed';
  /** While working, the value from before. */
  value?: T;
  error?: DoukiError;
}

export interface Derived<T> {
  outcome: ReadonlySignal<Outcome<T>>;
  retry(): void;
}

/**
 * A value that takes time to work out. `plan` reads signals and gives the work to do, if any; when one of them changes,
 * that work is aborted and planned again. `delay` is the milliseconds of quiet to wait for, as at the end of a drag.
 */
export function derived<T>(
  plan: () => ((signal: AbortSignal) => Promise<T>) | undefined,
  delay: number | (() => number) = 0,
): Derived<T> {
  const outcome = signal<Outcome<T>>({ status: 'idle' });
  const attempt = signal(0);
  effect(() => {
    void attempt.value;
    const work = plan();
    outcome.value = work ? { status: 'working', value: outcome.peek().value } : { status: 'idle' };
    if (!work) return undefined;

    const controller = new AbortController();
    const timer = setTimeout(
      async () => {
        const result = await work(controller.signal).then(
          (value): Outcome<T> => ({ status: 'done', value }),
          (error): Outcome<T> =>
            isCancelled(error) ? { status: 'cancelled' } : { status: 'failed', error: toDoukiError(error) },
        );
        if (!controller.signal.aborted) outcome.value = result;
      },
      typeof delay === 'number' ? delay : delay(),
    );
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  });
  return { outcome, retry: () => attempt.value++ };
}

/** The value once it is worked out, and never the one from before. */
export const finished = <T>({ outcome }: Derived<T>) =>
  outcome.value.status === 'done' ? outcome.value.value : undefined;

/** Like `computed`, but a result with the same `key` as the last, item by item, is not a change. */
export function stable<T>(compute: () => T, key: (value: T) => unknown[]): ReadonlySignal<T> {
  let last: { value: T; key: unknown[] } | undefined;
  return computed(() => {
    const value = compute();
    const next = key(value);
    const isSame = last?.key.length === next.length && last.key.every((item, i) => item === next[i]);
    if (!last || !isSame) last = { value, key: next };
    return last.value;
  });
}
