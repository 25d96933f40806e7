/**
 * A userscript manager's half that runs in each frame, before the page's first script and in the userscript's world.
 * Its text is put into an extension by manager.js, and the test server stands in for the manager's background page.
 * Like a real manager it takes its built-ins first, and gives the script only what the metadata block grants.
 */
export function runUserscript(userscript, grants) {
  const { parse, stringify } = JSON;
  const { apply } = Reflect;
  const { hasOwn } = Object;
  const [Request, encode, later] = [XMLHttpRequest, encodeURIComponent, setTimeout];
  const { open, send, abort, addEventListener, getResponseHeader } = Request.prototype;
  const getter = (name) => Object.getOwnPropertyDescriptor(Request.prototype, name).get;
  const [status, response] = [getter('status'), getter('response')];
  const setResponseType = Object.getOwnPropertyDescriptor(Request.prototype, 'responseType').set;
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
      apply(addEventListener, request, ['load', done]);
      apply(send, request, []);
      return { abort: () => apply(abort, request, []) };
    },
  };

  // Only the tests' eyes get the closed shadow root. The real method is put back before the page can look.
  let root;
  const { attachShadow } = Element.prototype;
  const { querySelectorAll } = DocumentFragment.prototype;
  const { getAttribute, getBoundingClientRect, setAttribute } = Element.prototype;
  const { click } = HTMLElement.prototype;
  function describe(selector) {
    const found = root ? apply(querySelectorAll, root, [selector]) : [];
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
    syntheticClick: (selector) => void apply(click, apply(querySelectorAll, root, [selector])[0], []),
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

  Element.prototype.attachShadow = function (init) {
    return (root = apply(attachShadow, this, [init]));
  };
  try {
    userscript(...grants.map((name) => api[name]));
  } finally {
    Element.prototype.attachShadow = attachShadow;
  }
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
