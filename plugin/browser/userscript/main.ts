// The entry of dist/douki.user.js. It runs in every frame, as early as the manager can. On a site that is off it only
// adds its menu command, and listens for a reason to do more.
import { onFault } from './faults.ts';
import { isTop, onMessage, otherWindows, post } from './frames/messages.ts';
import { addMenuCommand, hasMenu, hasOwnWorld, tellsChanges } from './guarded/manager.ts';
import { aliasOf } from './guarded/requests.ts';
import { eachLibrary, isOn, onChangeElsewhere, withAllSettings, withSiteSettings } from './guarded/settings.ts';
import { createPanel, type Panel } from './panel/panel.ts';
import { showVideoButton } from './panel/video-button.ts';
import { Session } from './session.ts';

let session: Session | null = null;
let panel: Panel | null = null;
let removeButton: (() => void) | null = null;
let offered: string | null = null;
/** A page that shares our world, and ran before us, can fake any click but one in the manager's menu. */
let isInputTrusted = hasOwnWorld;

/** A page offers a library with `<a href="douki.json" data-douki-library>`. */
const LINK_ATTRIBUTE = 'data-douki-library';

/** Where the viewer confirms: in the panel that has opened, or in the one that they must open from the menu. */
type Answer = 'panel' | 'menu';

/**
 * Calls `onOffer` when the viewer follows a library's link. Its answer becomes the attribute's value, for the page to read.
 */
function onLibraryLink(onOffer: (url: string) => Answer): void {
  const onClick = (event: MouseEvent) => {
    const link =
      event.isTrusted && (event.target as Element).closest?.<HTMLAnchorElement>(`a[href][${LINK_ATTRIBUTE}]`);
    if (!link) return;
    event.preventDefault();
    link.setAttribute(LINK_ATTRIBUTE, onOffer(`${link.href}`));
  };
  document.addEventListener('click', onClick, true);
}

const updatePanel = () => panel?.update();

function openPanel(): void {
  withAllSettings(() => {
    followSettings();
    panel ??= createPanel({ session: () => session, isInputTrusted: () => isInputTrusted, onSettings });
    session?.frames?.ask();
    panel.open(isInputTrusted ? offered : null);
    if (isInputTrusted) offered = null;
  });
}

function followSettings(): void {
  if (isOn()) {
    const aliases: string[] = [];
    eachLibrary(({ id }) => aliases.push(aliasOf(id)));
    if (session) session.players.load(aliases);
    else session = new Session(aliases, updatePanel);
  } else {
    session?.dispose();
    session = null;
  }
  // Where the manager has no menu, the button is the only way to turn a site on.
  if (session || !hasMenu) {
    removeButton ??= showVideoButton(() => session?.players.videos ?? document.querySelectorAll('video'), openPanel);
  } else {
    removeButton?.();
    removeButton = null;
  }
  updatePanel();
}

const refresh = () => withSiteSettings(followSettings);

/** The viewer has changed the settings here. */
function onSettings(): void {
  const others = tellsChanges ? [] : (session?.frames?.windows ?? otherWindows());
  withSiteSettings(() => {
    followSettings();
    if (!tellsChanges) for (const other of others) post(other, { type: 'refresh' });
  });
}

if (isTop) {
  addMenuCommand('Open Douki', () => {
    isInputTrusted = true;
    openPanel();
  });
  onLibraryLink((url) => {
    offered = url;
    if (isInputTrusted) openPanel();
    return isInputTrusted ? 'panel' : 'menu';
  });
}
if (tellsChanges) {
  onChangeElsewhere(refresh);
} else {
  onMessage(({ type }) => type === 'refresh' && refresh());
  document.addEventListener('visibilitychange', () => document.hidden || refresh());
}
onFault(updatePanel);
refresh();
