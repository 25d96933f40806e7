import type { DoukiEventMap, DoukiState } from './types.ts';

export const INITIAL_STATE: Readonly<DoukiState> = {
  loading: false,
  sections: 0,
  hearing: 'waiting',
  reason: null,
  renderer: 'none',
  simplified: false,
  enabled: true,
  languages: [],
  language: null,
  delay: 0,
  subtitles: [],
};

/** Whether two small pieces of plain data are equal. */
export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** What `update` would change, in the form of video.js's `statechanged`; null if nothing. */
export function changesBetween(
  state: DoukiState,
  update: Partial<DoukiState>,
): DoukiEventMap['statechanged']['changes'] | null {
  const changes = Object.entries(update)
    .map(([key, to]) => [key, { from: state[key as keyof DoukiState], to }] as const)
    .filter(([, { from, to }]) => !isSame(from, to));
  return changes.length > 0 ? Object.fromEntries(changes) : null;
}
