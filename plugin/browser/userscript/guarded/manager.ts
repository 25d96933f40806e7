// One face for both kinds of manager. Violentmonkey and Tampermonkey have the synchronous `GM_*`. Greasemonkey 4 and
// Safari's Userscripts have only `GM.*`, and always give us a world of our own, so promises are safe with them.
import { reportFault } from '../faults.ts';

const isSynchronous = typeof GM_getValue === 'function';

/** Whether the manager says that the page cannot reach us. Whatever else we could look at, a page can fake. */
export const hasOwnWorld =
  !isSynchronous ||
  (GM_info.scriptHandler === 'Violentmonkey' && GM_info.injectInto === 'content') ||
  (GM_info.scriptHandler === 'Tampermonkey' && GM_info.sandboxMode === 'dom');

export const hasMenu = isSynchronous || typeof GM.registerMenuCommand === 'function';
export const tellsChanges = typeof GM_addValueChangeListener === 'function';

/** With `GM.*`: the values as last read or written, and how many writes of each are still on their way. */
const copies: Record<string, unknown> = { __proto__: null };
const unsaved = new Map<string, number>();
let queue: Promise<unknown> | undefined;

function inTurn(work: () => unknown): void {
  queue = Promise.resolve(queue)
    .then(work)
    .catch((error) => reportFault('The userscript manager’s storage failed', error));
}

/** With `GM.*`, only what `fetchValues` has read. */
export function getValue(key: string): string {
  const value = isSynchronous ? GM_getValue(key, '') : copies[key];
  return typeof value === 'string' ? value : '';
}

/** Null deletes it. */
export function setValue(key: string, value: string | null): void {
  if (isSynchronous) return value === null ? GM_deleteValue(key) : GM_setValue(key, value);
  const count = (change: number) => unsaved.set(key, (unsaved.get(key) ?? 0) + change);
  copies[key] = value;
  count(1);
  inTurn(() => (value === null ? GM.deleteValue(key) : GM.setValue(key, value)).finally(() => count(-1)));
}

/**
 * Calls `then` once earlier writes are stored and `getValue` is up to date: at once, if the manager is synchronous.
 * Each of `rounds` names some keys, and may use the values of those before it.
 */
export function fetchValues(rounds: (() => string[])[], then: () => void): void {
  if (isSynchronous) return then();
  const fetchOne = async (key: string) => {
    const value = await GM.getValue(key, '');
    if (!unsaved.get(key)) copies[key] = value;
  };
  inTurn(async () => {
    for (const keys of rounds) await Promise.all(keys().map(fetchOne));
    queueMicrotask(then);
  });
}

/** Calls `listener` when another tab or frame changes a value, if the manager `tellsChanges`. */
export function watchValue(key: string, listener: () => void): void {
  if (tellsChanges) GM_addValueChangeListener(key, (_key, _before, _after, remote) => remote && listener());
}

export function addMenuCommand(caption: string, onClick: () => void): void {
  if (isSynchronous) GM_registerMenuCommand(caption, onClick);
  else GM.registerMenuCommand?.(caption, onClick);
}

export const startRequest = (request: ManagerRequest): ManagerDownload =>
  isSynchronous ? GM_xmlhttpRequest(request) : GM.xmlHttpRequest(request);

/** Runs code in the page's world. Only `GM_addElement` can get round the page's policy. */
export function runInPage(textContent: string): void {
  if (typeof GM_addElement === 'function') return GM_addElement('script', { textContent })?.remove();
  const script = Object.assign(document.createElement('script'), { textContent });
  document.documentElement.append(script);
  script.remove();
}
