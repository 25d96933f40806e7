/** The states to go back and forward to, nearest last. The present one is kept by the caller. */
export interface History<State> {
  past: readonly State[];
  future: readonly State[];
  /** The gesture that made the last change. */
  gesture?: unknown;
}

/** Steps that can be undone. A judgement: each holds a whole script. */
export const MAX_STEPS = 100;

export const NO_HISTORY: History<never> = { past: [], future: [] };

/** Notes that `before` is being changed. Changes in a row with the same `gesture`, as in typing, are one step. */
export function record<State>(history: History<State>, before: State, gesture?: unknown): History<State> {
  if (gesture !== undefined && gesture === history.gesture) return history;
  return { past: [...history.past, before].slice(-MAX_STEPS), future: [], gesture };
}

/** One step back or forward from `present`, if there is one. */
export function travel<State>(
  { past, future }: History<State>,
  present: State,
  direction: 'undo' | 'redo',
): { history: History<State>; state: State } | undefined {
  const state = (direction === 'undo' ? past : future).at(-1);
  if (state === undefined) return undefined;
  return direction === 'undo'
    ? { state, history: { past: past.slice(0, -1), future: [...future, present] } }
    : { state, history: { past: [...past, present], future: future.slice(0, -1) } };
}
