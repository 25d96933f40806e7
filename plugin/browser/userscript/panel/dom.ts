// The panel's DOM, by built-ins that the page cannot have replaced. One node in its hands would open the shadow root.
import { each, getter, keys, later, method, setter } from '../guarded/built-ins.ts';

const { apply } = Reflect;
const { iterator } = Symbol;
const { replaceChildren } = Element.prototype;
const createElement = method(
  Document.prototype.createElementNS as (this: Document, ns: string, tag: string) => Element,
);
const setAttribute = method(Element.prototype.setAttribute);
const removeAttribute = method(Element.prototype.removeAttribute);
const attachShadow = method(Element.prototype.attachShadow);
const addEventListener = method(EventTarget.prototype.addEventListener);
const Sheet = CSSStyleSheet;
const replaceSheet = method(CSSStyleSheet.prototype.replaceSync);
const adoptSheets = setter(ShadowRoot.prototype, 'adoptedStyleSheets');
const styleOf = getter(HTMLElement.prototype, 'style');
const setProperty = method(CSSStyleDeclaration.prototype.setProperty);
/** Older browsers make do with z-index. */
const showPopover = method(HTMLElement.prototype.showPopover ?? (() => {}));
const stopPropagation = method(Event.prototype.stopPropagation);

export const appendChild = method(Node.prototype.appendChild<Node>);
export const remove = method(Element.prototype.remove);
export const focus = method(HTMLElement.prototype.focus);
export const preventDefault = method(Event.prototype.preventDefault);
export const keyOf = getter(KeyboardEvent.prototype, 'key');

/**
 * The page hears every key that is typed into it, a closed shadow root's included, but none in the browser's prompt.
 */
export const ask = prompt;

/** False leaves an attribute out. `text` is what the element says. */
type Attributes = Record<string, string | false>;

/**
 * Words are drawn by CSS from the `text` attribute. They can never be markup, and there is no text node for the page
 * to search with `window.find`, which sees into closed shadow roots.
 */
export function set(target: Element, attributes: Attributes): void {
  each(keys(attributes), (name) => {
    const value = attributes[name];
    if (value === false) removeAttribute(target, name);
    else setAttribute(target, name, value);
  });
}

export function fill(target: Element, ...children: Element[]): void {
  apply(replaceChildren, target, children);
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes,
  ...children: Element[]
): HTMLElementTagNameMap[Tag] {
  const made = createElement(document, 'http://www.w3.org/1999/xhtml', tag);
  set(made, attributes);
  apply(replaceChildren, made, children);
  return made as HTMLElementTagNameMap[Tag];
}

/** Listens for what the viewer does; an event that a script made is ignored. `listener` may use only guarded code. */
export function on<Type extends keyof HTMLElementEventMap>(
  target: Element,
  type: Type,
  listener: (event: HTMLElementEventMap[Type]) => void,
): void {
  addEventListener(target, type, (event) => event.isTrusted && listener(event as HTMLElementEventMap[Type]));
}

/** `action` runs once the click is over: until then, a page that kept the event could ask it for its target. */
export function button(attributes: Attributes, action: () => void): HTMLButtonElement {
  const made = element('button', attributes);
  on(made, 'click', () => later(action));
  return made;
}

/** An array would be read by an iterator that the page can replace, and with our sheet it could spell out any text. */
function listOf<Item>(value: Item): Item[] {
  let taken = 0;
  return { [iterator]: () => ({ next: () => ({ value, done: taken++ > 0 }) }) } as unknown as Item[];
}

/** Puts `content` in a closed shadow root. A constructed style sheet is the kind that no page policy forbids. */
export function isolate(content: Element, css: string): HTMLElement {
  const host = element('div', {});
  const root = attachShadow(host, { __proto__: null, mode: 'closed' } as ShadowRootInit);
  const sheet = new Sheet();
  replaceSheet(sheet, css);
  adoptSheets(root, listOf(sheet));
  appendChild(root, content);
  return host;
}

/**
 * Shows a popover of an isolated `host` in the top layer, above all that a page stacks, a fullscreen video included.
 */
export function raise(host: HTMLElement, popover: HTMLElement): void {
  // What is outside a fullscreen element takes no clicks, and a video or a frame shows no children.
  const { fullscreenElement: full } = document;
  const canHold = full && full.localName !== 'video' && full.localName !== 'iframe';
  appendChild(canHold ? full : document.documentElement, host);
  showPopover(popover);
}

/** Through the object model, because a page's policy may forbid a style attribute. */
export function place(target: HTMLElement, left: number, top: number): void {
  setProperty(styleOf(target), 'left', `${left}px`);
  setProperty(styleOf(target), 'top', `${top}px`);
}

const KEPT_EVENTS = [
  ...(['keydown', 'keyup', 'keypress', 'click', 'dblclick', 'dragover', 'drop'] as const),
  ...(['pointerdown', 'pointerup', 'mousedown', 'mouseup', 'touchend'] as const),
];

/** A page's player, shortcuts and drop targets should not act on what is meant for `target`. */
export const keepFromPage = (target: Element): void => each(KEPT_EVENTS, (type) => on(target, type, stopPropagation));

/** The strokes of theme/icon.svg, as elements: a page's policy may forbid an image. */
export function logo(): Element {
  const shape = (tag: string, attributes: Attributes) => {
    const made = createElement(document, 'http://www.w3.org/2000/svg', tag);
    set(made, attributes);
    return made;
  };
  const svg = shape('svg', { viewBox: '0 0 32 32', 'aria-hidden': 'true' });
  fill(
    svg,
    shape('path', { stroke: '#ffab66', d: 'M7 12v2m4.5-5v8M16 6.5v13M20.5 10v6M25 12v2' }),
    shape('path', { stroke: '#fff', d: 'M7 25h9m4.5 0H25' }),
  );
  return svg;
}
