/** A page offers a library with `<a href="douki.json" data-douki-library>`. */
const ATTRIBUTE = 'data-douki-library';

/** Where the viewer confirms: in the panel that has opened, or in the one that they must open from the menu. */
type Answer = 'panel' | 'menu';

/**
 * Calls `onOffer` when the viewer follows such a link. Its answer becomes the attribute's value, for the page to read.
 */
export function onLibraryLink(onOffer: (url: string) => Answer): void {
  const onClick = (event: MouseEvent) => {
    const link = event.isTrusted && (event.target as Element).closest?.<HTMLAnchorElement>(`a[href][${ATTRIBUTE}]`);
    if (!link) return;
    event.preventDefault();
    link.setAttribute(ATTRIBUTE, onOffer(`${link.href}`));
  };
  document.addEventListener('click', onClick, true);
}
