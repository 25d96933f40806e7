import { latestFault } from '../faults.ts';
import { later, webAddress } from '../guarded/built-ins.ts';
import { isOn, setOn } from '../guarded/settings.ts';
import { SITE } from '../guarded/site.ts';
import type { Session } from '../session.ts';
import { summaryOf } from '../summary.ts';
import { actionsSection } from './actions.ts';
import { button, element, fill, focus, isolate, keepFromPage, keyOf, logo, on, raise, remove, set } from './dom.ts';
import { librariesSection } from './libraries.ts';
import { offerSection } from './offer.ts';
import { STYLES } from './styles.ts';
import { subtitleFileSection } from './subtitle-file.ts';

export interface PanelOptions {
  /** Null while the site is off. */
  session(): Session | null;
  /** Whether it is certain that the viewer, and not the page, opened the panel. */
  isInputTrusted(): boolean;
  /** The viewer has changed the site's switch or the libraries. */
  onSettings(): void;
}

export interface Panel {
  /** `offered` is the URL of a library that the page offers. */
  open(offered: string | null): void;
  update(): void;
}

/** Nothing of the panel is in the document unless it is open. */
export function createPanel({ session, isInputTrusted, onSettings }: PanelOptions): Panel {
  const problemOf = (alias: string) => session()?.problemOf(alias) ?? '';
  const dialog = element('div', {
    class: 'panel',
    role: 'dialog',
    'aria-label': 'Douki',
    lang: 'en',
    popover: 'manual',
  });
  const host = isolate(dialog, STYLES);
  const close = () => remove(host);
  const closeButton = button({ class: 'icon', text: '×', 'aria-label': 'Close' }, close);
  const site = button({ role: 'switch', text: `Use on ${webAddress(SITE)?.host ?? SITE}` }, () => {
    setOn(!isOn());
    onSettings();
  });
  const status = element('p', { role: 'status' });
  const problem = element('p', { class: 'problem' });
  const actions = actionsSection(session);
  const file = subtitleFileSection({ session, isInputTrusted });
  const libraries = librariesSection({
    dropZone: dialog,
    isInputTrusted,
    problemOf,
    onChange: onSettings,
    onSubtitles: file.add,
  });
  const offer = offerSection(libraries.add, close);

  fill(
    dialog,
    element('div', { class: 'head' }, logo(), element('h1', { text: 'Douki' }), closeButton),
    offer.section,
    element('section', {}, site, status, problem),
    actions.section,
    libraries.section,
    file.section,
  );
  keepFromPage(dialog);
  on(dialog, 'keydown', (event) => keyOf(event) === 'Escape' && later(close));

  function update(): void {
    const running = session();
    set(site, { 'aria-checked': `${running !== null}` });
    set(status, { text: running ? summaryOf(running.video) : 'Douki does nothing on this site until you turn it on.' });
    set(problem, { text: problemOf('') || latestFault() || false });
    actions.update();
    file.update();
    libraries.update();
  }

  function open(offered: string | null): void {
    if (session() && !session()?.video) libraries.checkAll();
    update();
    offer.show(offered);
    raise(host, dialog);
    // A page could have the viewer hold a key down, so an offer puts the focus on nothing that changes a setting.
    focus(offered ? closeButton : site);
  }

  return { open, update };
}
