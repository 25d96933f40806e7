import { each, later, method, webAddress } from '../guarded/built-ins.ts';
import { isOn, setOn } from '../guarded/settings.ts';
import { SITE } from '../guarded/site.ts';
import type { Players } from '../players.ts';
import { causeOf, statusOf } from '../summary.ts';
import { actionsSection } from './actions.ts';
import { appendChild, button, element, fill, focus, isolate, keyOf, on, remove, set, stopPropagation } from './dom.ts';
import { librariesSection } from './libraries.ts';
import { STYLES } from './styles.ts';

/** The top layer is above all that a page stacks, a fullscreen video included. Older browsers make do with z-index. */
const raise = method(HTMLElement.prototype.showPopover ?? (() => {}));

/** A page's shortcuts and drop targets should not act on what is meant for the panel. */
const KEPT_EVENTS = ['keydown', 'keyup', 'keypress', 'click', 'dblclick', 'dragover', 'drop'] as const;

export interface PanelOptions {
  /** Null while the site is off. */
  players(): Players | null;
  /** The viewer has changed the site's switch or the libraries. */
  onSettings(): void;
}

export interface Panel {
  open(): void;
  update(): void;
}

/** Nothing of the panel is in the document unless it is open. */
export function createPanel({ players, onSettings }: PanelOptions): Panel {
  const problemOf = (alias: string) => {
    const error = players()?.errors.get(alias);
    return error ? causeOf(error, alias) : '';
  };
  const dialog = element('div', {
    class: 'panel',
    role: 'dialog',
    'aria-label': 'Douki',
    lang: 'en',
    popover: 'manual',
  });
  const host = isolate(dialog, STYLES);
  const close = () => remove(host);
  const site = button({ role: 'switch', text: `Use on ${webAddress(SITE)?.host ?? SITE}` }, () => {
    setOn(!isOn());
    onSettings();
  });
  const status = element('p', { role: 'status' });
  const problem = element('p', { class: 'problem' });
  const actions = actionsSection(players);
  const libraries = librariesSection(dialog, onSettings, problemOf);

  fill(
    dialog,
    element(
      'div',
      { class: 'head' },
      element('h1', { text: 'Douki' }),
      button({ class: 'icon', text: '×', 'aria-label': 'Close' }, close),
    ),
    element('section', {}, site, status, problem),
    actions.section,
    libraries.section,
  );
  each(KEPT_EVENTS, (type) => on(dialog, type, stopPropagation));
  on(dialog, 'keydown', (event) => keyOf(event) === 'Escape' && later(close));

  function update(): void {
    const running = players();
    set(site, { 'aria-checked': `${running !== null}` });
    set(status, { text: running ? statusOf(running.main) : 'Douki does nothing on this site until you turn it on.' });
    set(problem, { text: problemOf('') || false });
    actions.update();
    libraries.update();
  }

  function open(): void {
    update();
    // What is outside a fullscreen element takes no clicks, and a video shows no children.
    const { fullscreenElement } = document;
    const inFullscreen = fullscreenElement && fullscreenElement.localName !== 'video';
    appendChild(inFullscreen ? fullscreenElement : document.documentElement, host);
    raise(dialog);
    focus(site);
  }

  return { open, update };
}
