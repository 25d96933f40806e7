// What a userscript manager lends the script. Each function has its @grant line in scripts/targets/userscript.mjs, and
// any may be missing: guarded/manager.ts is the only file that names them.

interface ManagerRequest {
  __proto__: null;
  method: 'GET';
  url: string;
  headers: Record<string, string | null>;
  responseType: 'arraybuffer';
  /** Sends no cookies. */
  anonymous: true;
  timeout: number;
  onreadystatechange(response: { responseHeaders?: unknown }): void;
  onprogress(progress: { loaded: number }): void;
  onload(response: { status: number; response: ArrayBuffer | null; finalUrl?: unknown }): void;
  onerror(): void;
  ontimeout(): void;
}

/** Greasemonkey gives nothing to abort a request with. */
type ManagerDownload = { abort?(): void } | undefined;

declare const GM_info: { scriptHandler: string; injectInto?: string; sandboxMode?: string };

declare function GM_getValue(key: string, fallback: string): unknown;
declare function GM_setValue(key: string, value: string): void;
declare function GM_deleteValue(key: string): void;
declare function GM_addValueChangeListener(
  key: string,
  listener: (key: string, before: unknown, after: unknown, remote: boolean) => void,
): unknown;
declare function GM_registerMenuCommand(caption: string, onClick: () => void): unknown;
declare function GM_xmlhttpRequest(request: ManagerRequest): ManagerDownload;
declare function GM_addElement(tag: 'script', attributes: { textContent: string }): Element | null | undefined;

/** All that Greasemonkey 4 and Safari's Userscripts have. The latter has no menu. */
declare const GM: {
  getValue(key: string, fallback: string): Promise<unknown>;
  setValue(key: string, value: string): Promise<unknown>;
  deleteValue(key: string): Promise<unknown>;
  registerMenuCommand?(caption: string, onClick: () => void): unknown;
  xmlHttpRequest(request: ManagerRequest): ManagerDownload;
};

/** Only in Firefox's sandboxes: makes a function that the page may call. */
declare const exportFunction: (<F>(fn: F, scope: object) => F) | undefined;
/** Only in Firefox's sandboxes: the Xray view of an object of the page. */
declare function XPCNativeWrapper(value: unknown): unknown;
