// video.js's MenuButton is not used: it rebuilds and closes on every update, closes after every item, has no groups,
// and loses the focus on Escape. This follows the ARIA menu button pattern, in video.js's own classes.
import { element, svgElement } from './dom.ts';
import type { MenuItem, MenuModel, StatusLine } from './menu-model.ts';

/** A caption box with a note in it. */
const ICON =
  'M4 4h16a2 2 0 0 1 2 2v12a2 2 0 0 1-2 2H4a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2zm1 6v2h6v-2zm0 4v2h4v-2zm10-7v5.7a2.4 2.4 0 1 0 1.5 2.2V9.5H19V7z';

let menus = 0;

/** The control-bar button and its menu. */
export class Menu {
  readonly element: HTMLElement;
  readonly #button: HTMLElement;
  readonly #popup: HTMLElement;
  readonly #list = element('div', { role: 'menu' });
  readonly #status = element('div', { class: 'vjs-douki-status', id: `vjs-douki-status-${menus++}` });
  readonly #announcer = element('span', { class: 'vjs-control-text', 'aria-live': 'polite' });
  readonly #fileAnnouncer = element('span', { class: 'vjs-control-text', 'aria-live': 'polite' });
  readonly #onClose: () => void;
  readonly #groups: HTMLElement[] = [];
  readonly #rows = new Map<string, HTMLElement>();
  #items = new Map<Element, MenuItem>();
  #open = false;
  #updating = false;
  #focusKey = '';
  #shownStatus = '';

  constructor(onClose: () => void) {
    this.#onClose = onClose;
    const icon = svgElement(
      'svg',
      { viewBox: '0 0 24 24', 'aria-hidden': 'true' },
      svgElement('path', { d: ICON, 'fill-rule': 'evenodd' }),
      svgElement('circle', { class: 'vjs-douki-dot', cx: '20.5', cy: '4.5', r: '3.5' }),
    );
    const buttonAttributes = { type: 'button', class: 'vjs-douki-button vjs-button', 'aria-haspopup': 'menu' };
    this.#button = element('button', { ...buttonAttributes, 'aria-expanded': 'false' }, icon);
    this.#list.setAttribute('aria-describedby', this.#status.id);
    const content = element('div', { class: 'vjs-menu-content' }, this.#status, this.#list);
    this.#popup = element('div', { class: 'vjs-menu' }, content);
    const classes = 'vjs-douki vjs-menu-button vjs-menu-button-popup vjs-control vjs-button';
    this.element = element('div', { class: classes }, this.#button, this.#popup, this.#announcer, this.#fileAnnouncer);

    this.#button.addEventListener('click', () => (this.#open ? this.#close() : this.#show(0)));
    this.#list.addEventListener('click', ({ target }) => this.#activate(target as Element));
    // Pressing the status or a scroll bar would take the focus away, and so close the menu.
    this.element.addEventListener('mousedown', (event) => this.#open && event.preventDefault());
    this.element.addEventListener('keydown', (event) => this.#onKey(event));
    this.element.addEventListener('focusout', ({ relatedTarget }) => {
      // Chromium says this of a row that an update removes.
      if (!this.#updating && !this.element.contains(relatedTarget as Node | null)) this.#setOpen(false);
    });
  }

  /** Updates in place, so that an open menu keeps its focus while matches come in. */
  update(model: MenuModel): void {
    this.#button.title = model.title;
    for (const labelled of [this.#button, this.#list]) labelled.setAttribute('aria-label', model.title);
    this.element.classList.toggle('vjs-douki-off', !model.enabled);
    this.element.classList.toggle('vjs-douki-matched', model.matched && model.enabled);
    this.#showStatus(model.status);
    setText(this.#fileAnnouncer, model.fileStatus);
    setText(this.#announcer, model.timing);

    const focused = this.#list.querySelector<HTMLElement>(':focus');
    this.#updating = true;
    this.#items = new Map();
    for (const spare of this.#groups.splice(model.groups.length)) spare.remove();
    model.groups.forEach(({ label, items }, index) => {
      const group = (this.#groups[index] ??= this.#list.appendChild(element('div', { role: 'group' })));
      group.setAttribute('aria-label', label);
      group.hidden = items.length === 0;
      const rows = items.map((item) => this.#row(item));
      const unchanged = rows.length === group.children.length && rows.every((row, i) => row === group.children[i]);
      if (!unchanged) group.replaceChildren(...rows);
    });
    this.#updating = false;
    for (const [key, row] of this.#rows) if (!this.#items.has(row)) this.#rows.delete(key);

    const isTurned = model.focus !== this.#focusKey;
    this.#focusKey = model.focus;
    this.element.classList.toggle('vjs-douki-lines', model.focus.startsWith('line'));
    if (!this.#open || !(isTurned || (focused && !focused.matches(':focus')))) return;
    const next = !isTurned && focused?.isConnected ? focused : this.#rows.get(model.focus);
    this.#show(Math.max(0, [...this.#items.keys()].indexOf(next as Element)));
    const scroller = this.#list.parentElement as HTMLElement;
    if (next && isTurned) scroller.scrollTop = next.offsetTop - scroller.clientHeight / 2;
  }

  /** Opens the menu, for something that the viewer should read. */
  open(): void {
    if (!this.#open) this.#show(0);
  }

  #showStatus(lines: readonly StatusLine[]): void {
    if (JSON.stringify(lines) === this.#shownStatus) return;
    this.#shownStatus = JSON.stringify(lines);
    this.#status.replaceChildren(...lines.map(({ text, kind = '' }) => element('div', { 'data-kind': kind }, text)));
  }

  #row(item: MenuItem): HTMLElement {
    const row = this.#rows.get(item.key) ?? element('div', { class: 'vjs-menu-item', role: item.role, tabindex: '-1' });
    this.#rows.set(item.key, row);
    this.#items.set(row, item);
    setText(row, item.label);
    row.dataset.mark = item.mark;
    row.setAttribute('aria-disabled', String(item.disabled ?? false));
    if (item.checked !== undefined) row.setAttribute('aria-checked', String(item.checked));
    return row;
  }

  #activate(row: Element): void {
    const item = this.#items.get(row);
    if (!item || item.disabled) return;
    if (!item.repeats) this.#close();
    item.act();
  }

  #onKey(event: KeyboardEvent): void {
    const { key } = event;
    const target = event.target as Element;
    const index = [...this.#items.keys()].indexOf(target);
    const moves: Record<string, number> = { ArrowDown: index + 1, ArrowUp: Math.max(index, 0) - 1, Home: 0, End: -1 };
    if (key === 'Tab') return void (this.#open && this.#close());
    if (key in moves) this.#show(moves[key]);
    else if (key === 'Escape' && this.#open) this.#close();
    else if ((key === 'Enter' || key === ' ') && index >= 0) this.#activate(target);
    else if (key === 'Enter' || key === ' ') return event.stopPropagation();
    else return;
    // The player's hotkeys must not also seek, pause or leave fullscreen.
    event.preventDefault();
    event.stopPropagation();
  }

  /** Opens the menu with the focus on an item; the index wraps. */
  #show(index: number): void {
    const player = this.element.closest('.video-js');
    const room = this.element.getBoundingClientRect().top - (player?.getBoundingClientRect().top ?? 0);
    this.#popup.style.setProperty('--vjs-douki-room', `${Math.max(room - 8, 96)}px`);
    this.#setOpen(true);
    const rows = [...this.#items.keys()] as HTMLElement[];
    const current = rows.at(index % rows.length);
    // One row is in the tab order, so that a list that scrolls counts as reachable by keyboard.
    for (const row of rows) row.tabIndex = row === current ? 0 : -1;
    current?.focus();
  }

  #close(): void {
    this.#button.focus();
    this.#setOpen(false);
  }

  #setOpen(open: boolean): void {
    this.#open = open;
    this.#button.setAttribute('aria-expanded', String(open));
    this.#popup.classList.toggle('vjs-lock-showing', open);
    if (!open) this.#onClose();
  }
}

/** A live region would announce even the same text again. */
function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}
