import { signal } from '@preact/signals';

export const VIEWS = ['make', 'apply', 'sync', 'share'] as const;
export type View = (typeof VIEWS)[number];

const viewInUrl = () => VIEWS.find((name) => location.hash === `#${name}`);

/** The view lives in the URL's fragment, so it can be linked to and the Back button works. */
export const view = signal<View>(viewInUrl() ?? 'make');

addEventListener('hashchange', () => (view.value = viewInUrl() ?? 'make'));

export function showView(name: View): void {
  view.value = name;
  location.hash = name;
}

export const hasChosenView = () => viewInUrl() !== undefined;
