import { later, now, startsWith, webAddress } from '../guarded/built-ins.ts';
import { hasOwnWorld } from '../guarded/manager.ts';
import { SITE } from '../guarded/site.ts';
import { button, element, set } from './dom.ts';

/** How long the question must have been in plain sight for a click to answer it. Shorter is open to a double click. */
const SEEN_MS = 500;

const askBrowser = confirm;

/**
 * Asks the viewer about a library that the page offers. A page can paint over the panel and lure a click onto it, so
 * unless the browser can tell that it was in plain sight, as Chromium can, the browser's own dialog asks once more.
 */
export function offerSection(onAccept: (url: string) => void, onDecline: () => void) {
  let url: string | null = null;
  let visibleSince = Infinity;
  const isSeen = () => now() - visibleSince >= SEEN_MS;

  const name = element('p', { class: 'address' });
  const hint = element('p', {});
  const accept = button({ class: 'primary', text: 'Add library' }, () => {
    const accepted = url;
    if (!accepted || !(isSeen() || askBrowser(`Add this library to Douki?\n\n${accepted}`))) return;
    show(null);
    onAccept(accepted);
  });
  const section = element(
    'section',
    { class: 'offer', 'aria-label': 'Offered library', hidden: '' },
    element('h2', { text: 'Add this library?' }),
    name,
    hint,
    element('div', { class: 'row' }, accept, button({ text: 'Not now' }, onDecline)),
  );

  function setVisible(isVisible: boolean): void {
    const mark = () => set(section, { 'data-seen': isSeen() && '' });
    visibleSince = isVisible ? now() : Infinity;
    mark();
    // A timer may fire a little early by the clock.
    if (isVisible) later(mark, SEEN_MS + 50);
  }

  const watcher =
    hasOwnWorld &&
    new IntersectionObserver((entries) => setVisible((entries.at(-1) as { isVisible?: boolean }).isVisible === true), {
      threshold: 0.99,
      trackVisibility: true,
      delay: 100,
    } as IntersectionObserverInit);

  function show(offered: string | null): void {
    const address = offered ? webAddress(offered) : null;
    url = address && startsWith(address.href, `${SITE}/`) ? address.href : null;
    set(section, { hidden: !offered && '' });
    set(accept, { hidden: !url && '' });
    set(name, { text: address ? address.host + address.path : false });
    set(hint, {
      text: url
        ? 'Its subtitles will show on the sites where you turn Douki on.'
        : 'A page can offer only a library of its own site. If you trust this one, add its URL yourself.',
    });
    setVisible(false);
    if (!watcher) return;
    watcher.disconnect();
    if (url) watcher.observe(section);
  }

  return { section, show };
}
