import { signal } from '@preact/signals';
import { dismissProblems } from './activity.ts';

export const VIEWS = ['make', 'apply', 'sync', 'share'] as const;
export type View = (typeof VIEWS)[number];

const viewInUrl = () => VIEWS.find((name) => location.hash === `#${name}`);

/** The view lives in the URL's fragment, so it can be linked to and the Back button works. */
export const view = signal<View>(viewInUrl() ?? 'make');

addEventListener('hashchange', () => {
  const next = viewInUrl() ?? 'make';
  // After `showView` they are equal: what the studio says as it changes the view belongs to the new one.
  if (next !== view.value) dismissProblems();
  view.value = next;
});

export function showView(name: View): void {
  view.value = name;
  location.hash = name;
}

export const hasChosenView = () => viewInUrl() !== undefined;
