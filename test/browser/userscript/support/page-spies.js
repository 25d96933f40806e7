// A nosy page: it wraps the built-ins that it can reach, and notes any that is shown the viewer's library, a node or
// the style sheet of the panel, or a function of the manager.
(() => {
  const { apply, construct, ownKeys, getOwnPropertyDescriptor, defineProperty } = Reflect;
  const { includes } = String.prototype;
  const { isPrototypeOf } = Object.prototype;
  const { getRootNode } = Node.prototype;
  const mode = getOwnPropertyDescriptor(ShadowRoot.prototype, 'mode').get;
  const lastInput = getOwnPropertyDescriptor(RegExp, 'input').get;
  const is = (kind, value) => apply(isPrototypeOf, kind.prototype, [value]);
  const [NodeClass, RootClass, SheetClass] = [Node, ShadowRoot, CSSStyleSheet];
  const nodes = new WeakMap();
  const { set: keep } = WeakMap.prototype;
  window.leaks = '';
  window.spied = 0;

  function isSecret(value, depth) {
    if (typeof value === 'string') return apply(includes, value, ['private-4f9a']);
    if (typeof value === 'function')
      return apply(includes, `${getOwnPropertyDescriptor(value, 'name')?.value}`, ['GM_']);
    if (typeof value !== 'object' || value === null || value === window) return false;
    if (is(SheetClass, value)) return true;
    if (is(NodeClass, value)) {
      const root = apply(getRootNode, value, []);
      return is(RootClass, root) && apply(mode, root, []) === 'closed';
    }
    if (depth === 0 || isView(value)) return false;
    const keys = ownKeys(value);
    for (let at = 0; at < keys.length && at < 20; at++) {
      const descriptor = getOwnPropertyDescriptor(value, keys[at]);
      if (hasOwn(descriptor, 'value') && isSecret(descriptor.value, depth - 1)) return true;
    }
    return false;
  }
  const { isView } = ArrayBuffer;
  const { hasOwn } = Object;

  // A node that was seen before it went into the panel is a leak all the same, so every node is looked at again.
  let seenNodes = null;
  const { has } = WeakMap.prototype;
  function remember(name, value) {
    if (!is(NodeClass, value) || apply(has, nodes, [value])) return;
    apply(keep, nodes, [value, true]);
    seenNodes = { name, value, next: seenNodes };
  }
  window.allLeaks = () => {
    for (let seen = seenNodes; seen; seen = seen.next) if (isSecret(seen.value, 0)) window.leaks += `${seen.name} `;
    return window.leaks;
  };

  function look(name, self, args, result) {
    window.spied++;
    remember(name, self);
    remember(name, result);
    for (let at = 0; at < args.length; at++) remember(name, args[at]);
    const shown =
      isSecret(self, 2) || isSecret(args, 3) || isSecret(result, 2) || isSecret(apply(lastInput, RegExp, []), 0);
    if (shown && !apply(includes, window.leaks, [name])) window.leaks += `${name} `;
    return result;
  }

  const spy = (name, original) =>
    new Proxy(original, {
      __proto__: null,
      apply: (_, self, args) => look(name, self, args, apply(original, self, args)),
      construct: (_, args) => look(name, null, args, construct(original, args)),
    });

  const kinds = `Object Function Array String RegExp Map Set Promise URL EventTarget Node Element HTMLElement Document
    DocumentFragment ShadowRoot HTMLInputElement CSSStyleSheet Event KeyboardEvent FileReader File Blob Storage`;
  const owners = [
    ...kinds.split(/\s+/).flatMap((name) => [window[name], window[name].prototype]),
    ...[JSON, Reflect, Object.getPrototypeOf([].values())],
  ];
  const changes = owners.flatMap((owner) =>
    ownKeys(owner).flatMap((key) => {
      const descriptor = getOwnPropertyDescriptor(owner, key);
      const slots = ['value', 'get', 'set'].filter((slot) => typeof descriptor[slot] === 'function');
      for (const slot of slots) descriptor[slot] = spy(String(key), descriptor[slot]);
      return key !== 'constructor' && key !== 'prototype' && descriptor.configurable ? [[owner, key, descriptor]] : [];
    }),
  );
  for (const name of ['URL', 'prompt', 'setTimeout', 'fetch', 'FileReader', 'CSSStyleSheet', 'Response']) {
    changes.push([window, name, { value: spy(name, window[name]) }]);
  }
  for (const name of ['then', 'toJSON']) {
    const trap = { __proto__: null, configurable: true, get: spy(name, () => undefined) };
    trap.set = function (value) {
      defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
    };
    changes.push([Object.prototype, name, trap]);
  }
  for (let at = 0; at < changes.length; at++) apply(defineProperty, null, changes[at]);
})();
