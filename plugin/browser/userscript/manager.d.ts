// What a userscript manager lends the script. Each name has its @grant line in scripts/targets/userscript.mjs.

interface ManagerRequest {
  __proto__: null;
  method: 'GET';
  url: string;
  headers: Record<string, string | null>;
  responseType: 'arraybuffer';
  /** Sends no cookies. */
  anonymous: true;
  timeout: number;
  onprogress(progress: { loaded: number }): void;
  onload(response: { status: number; response: ArrayBuffer | null; finalUrl?: unknown }): void;
  onerror(): void;
  ontimeout(): void;
}

declare function GM_getValue(key: string, fallback: string): unknown;
declare function GM_setValue(key: string, value: string): void;
declare function GM_deleteValue(key: string): void;
declare function GM_addValueChangeListener(
  key: string,
  listener: (key: string, before: unknown, after: unknown, remote: boolean) => void,
): unknown;
declare function GM_registerMenuCommand(caption: string, onClick: () => void): unknown;
declare function GM_xmlhttpRequest(request: ManagerRequest): { abort(): void };
declare function GM_addElement(tag: 'script', attributes: { textContent: string }): Element | null | undefined;

/** Only in Firefox's sandboxes: makes a function that the page may call. */
declare const exportFunction: (<F>(fn: F, scope: object) => F) | undefined;
/** Only in Firefox's sandboxes: the Xray view of an object of the page. */
declare function XPCNativeWrapper(value: unknown): unknown;
