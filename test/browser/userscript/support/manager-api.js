/**
 * A userscript manager's half that runs in each frame, in the userscript's world. Its text is put into an extension by
 * manager.js, and the test server stands in for the manager's background page. Like a real manager it takes its
 * built-ins first, and gives the script only what the metadata block grants. The page's path says which it imitates:
 *
 *   /own-world/     Violentmonkey: `window` is a Proxy, and the script runs after the page's own
 *   /page-world/    Tampermonkey: downloads have no `onprogress`. The script runs first, as with its best setting
 *   /greasemonkey/  only the asynchronous `GM.*`: no change listener, no `addElement`, no way to abort
 *   /userscripts/   the same, and no menu, as in Safari
 *
 * With `?inject=late`, the script runs only at the `inject` action.
 */
export function runUserscript(userscript, grants) {
  const { parse, stringify } = JSON;
  const { apply } = Reflect;
  const { hasOwn } = Object;
  const [Request, encode, later] = [XMLHttpRequest, encodeURIComponent, setTimeout];
  const { open, send, abort, addEventListener, getResponseHeader, getAllResponseHeaders } = Request.prototype;
  const getter = (name) => Object.getOwnPropertyDescriptor(Request.prototype, name).get;
  const [status, response, readyState] = ['status', 'response', 'readyState'].map(getter);
  const setResponseType = Object.getOwnPropertyDescriptor(Request.prototype, 'responseType').set;
  const kind = location.pathname.split('/')[1];
  const background = `${location.origin}/manager`;

  function ask(path, message) {
    const request = new Request();
    apply(open, request, ['POST', background + path, false]);
    apply(send, request, [message]);
    return parse(apply(response, request, []));
  }

  let values = ask('/values');
  const listeners = { __proto__: null };
  const commands = { __proto__: null };
  const api = {
    GM_getValue: (key, fallback) => (hasOwn(values, key) ? values[key] : fallback),
    // The copy changes first: Firefox runs other events during a synchronous request, and they may store values too.
    GM_setValue(key, value) {
      values[key] = value;
      ask('/values', `[${stringify(key)},${stringify(value)}]`);
    },
    GM_deleteValue(key) {
      delete values[key];
      ask('/values', `[${stringify(key)}]`);
    },
    GM_addValueChangeListener: (key, listener) => void (listeners[key] = listener),
    GM_registerMenuCommand: (caption, onClick) => void (commands[caption] = onClick),
    // An extension's own world may not add inline scripts, so a script of the extension in the page's world does.
    GM_addElement: (_, { textContent }) =>
      void document.dispatchEvent(new CustomEvent('add-script', { detail: textContent })),
    GM_xmlhttpRequest(details) {
      const request = new Request();
      apply(open, request, [
        details.method,
        `${background}/request?url=${encode(details.url)}&anonymous=${details.anonymous}`,
      ]);
      apply(setResponseType, request, [details.responseType]);
      const done = () => {
        const finalUrl = apply(getResponseHeader, request, ['x-final-url']);
        const answer = { status: apply(status, request, []), response: apply(response, request, []), finalUrl };
        if (answer.status === 599) details.onerror();
        else details.onload(answer);
      };
      const changed = () => {
        const responseHeaders = apply(getAllResponseHeaders, request, []);
        details.onreadystatechange?.({ readyState: apply(readyState, request, []), responseHeaders });
      };
      apply(addEventListener, request, ['readystatechange', changed]);
      if (kind !== 'page-world') apply(addEventListener, request, ['progress', (event) => details.onprogress?.(event)]);
      apply(addEventListener, request, ['load', done]);
      apply(send, request, []);
      return { abort: () => apply(abort, request, []) };
    },
  };

  const soon = (work) => new Promise((resolve) => later(() => resolve(work()), 5));
  const promised = {
    getValue: (key, fallback) => soon(() => ((values = ask('/values')), api.GM_getValue(key, fallback))),
    setValue: (key, value) => soon(() => api.GM_setValue(key, value)),
    deleteValue: (key) => soon(() => api.GM_deleteValue(key)),
    xmlHttpRequest: (details) => void api.GM_xmlhttpRequest(details),
    ...(kind === 'greasemonkey' && { registerMenuCommand: api.GM_registerMenuCommand }),
  };
  const GM_info = {
    'own-world': { scriptHandler: 'Violentmonkey', injectInto: 'content' },
    'page-world': { scriptHandler: 'Tampermonkey', sandboxMode: 'raw' },
    greasemonkey: { scriptHandler: 'Greasemonkey' },
    userscripts: { scriptHandler: 'Userscripts' },
  }[kind];
  if (!GM_info) return;
  const isAsync = kind === 'greasemonkey' || kind === 'userscripts';
  const granted = (functions, prefix) =>
    Object.fromEntries(Object.entries(functions).filter(([name]) => grants.includes(prefix + name)));
  const scope = { __proto__: null, GM_info, ...(isAsync ? { GM: granted(promised, 'GM.') } : granted(api, '')) };
  if (kind === 'own-world') {
    const wrapper = new Proxy(
      {},
      {
        has: (_, name) => name in globalThis,
        get(_, name) {
          const value = globalThis[name];
          if (value === window || value === globalThis) return wrapper;
          return typeof value === 'function' && /^[a-z]/.test(name) ? value.bind(window) : value;
        },
      },
    );
    Object.assign(scope, { window: wrapper, self: wrapper, globalThis: wrapper });
  }
  if (isAsync) {
    // These managers' worlds may add an inline script, which an extension's in Chromium may not.
    const { append } = Element.prototype;
    Element.prototype.append = function (...nodes) {
      if (nodes[0]?.localName === 'script') api.GM_addElement('script', nodes[0]);
      else append.apply(this, nodes);
    };
  }

  // Only the tests' eyes get the closed shadow roots. The real method is put back before the page can look.
  let roots = null;
  const { attachShadow } = Element.prototype;
  const { querySelectorAll } = DocumentFragment.prototype;
  const { getAttribute, getBoundingClientRect, setAttribute } = Element.prototype;
  const { click } = HTMLElement.prototype;
  function findAll(selector) {
    for (let link = roots; link; link = link.next) {
      const found = apply(querySelectorAll, link.root, [selector]);
      if (found.length > 0) return found;
    }
    return [];
  }
  function describe(selector) {
    const found = findAll(selector);
    let list = '';
    for (let at = 0; at < found.length; at++) {
      const { x, y, width, height } = apply(getBoundingClientRect, found[at], []);
      const text = stringify(apply(getAttribute, found[at], ['text']));
      if (width > 0)
        list += `${list && ','}{"x":${x + width / 2},"y":${y + height / 2},"width":${width},"text":${text}}`;
    }
    return `[${list}]`;
  }

  const actions = {
    commands: () => stringify(Object.keys(commands)),
    run: (caption) => void later(commands[caption]),
    describe,
    syntheticClick: (selector) => void apply(click, findAll(selector)[0], []),
    inject,
    /** What a manager does by itself when another tab or frame stores a value. */
    sync() {
      const before = values;
      values = ask('/values');
      for (const key in listeners) if (before[key] !== values[key]) listeners[key](key, before[key], values[key], true);
    },
  };
  document.addEventListener('ask-manager', ({ detail }) => {
    const { action, argument } = parse(detail);
    apply(setAttribute, document.documentElement, ['data-answer', actions[action](argument) ?? 'null']);
  });

  function inject() {
    Element.prototype.attachShadow = function (init) {
      roots = { root: apply(attachShadow, this, [init]), next: roots };
      return roots.root;
    };
    try {
      userscript(scope);
    } finally {
      Element.prototype.attachShadow = attachShadow;
    }
  }
  if (location.search.includes('inject=late')) return;
  if (kind === 'page-world') inject();
  else document.addEventListener('DOMContentLoaded', inject);
}

/** Runs in the page's world, for `GM_addElement`. Unlike a real manager's, it cannot get round a page's policy. */
export function addScripts() {
  document.addEventListener('add-script', ({ detail }) => {
    try {
      const script = Object.assign(document.createElement('script'), { textContent: detail });
      document.documentElement.append(script);
      script.remove();
    } catch {
      // Trusted Types.
    }
  });
}
