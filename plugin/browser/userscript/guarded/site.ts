import { webAddress } from './built-ins.ts';

/** The origin in the address bar, so that a site's switch also rules a player that it embeds from elsewhere. */
function topOrigin(): string {
  try {
    return (window.top ?? window).location.origin;
  } catch {
    // Older Firefox has no ancestorOrigins, and a page can withhold both it and the referrer.
    const ancestors = Array.from(location.ancestorOrigins ?? []);
    const top = webAddress(ancestors.at(-1) ?? document.referrer);
    return top ? new URL(top.href).origin : location.origin;
  }
}

/** What the viewer turns on and off. */
export const SITE = topOrigin();
