// A manager may run us in the page's own world, where the page can replace any built-in and so see or change all that
// passes through it. The code that handles settings (this folder and panel/) therefore uses only the built-ins below,
// taken as we start: before the page's first script, if the manager is that early. It also keeps settings away from
// what calls built-ins unseen: promises, regular expressions (RegExp.lastMatch), for…of, array spreads, and properties
// that an object may lack.

const { apply } = Reflect;
const { getOwnPropertyDescriptor } = Object;

export const { keys, hasOwn } = Object;
export const { isArray } = Array;
export const { parse, stringify } = JSON;
export const { now } = Date;
export const later = setTimeout;
export const cancel = clearTimeout;

/** A method as a function that takes its receiver first. */
export function method<Self, Args extends unknown[], Result>(original: (this: Self, ...args: Args) => Result) {
  return (self: Self, ...args: Args): Result => apply(original, self, args);
}

export function getter<Self extends object, Key extends keyof Self>(prototype: Self, key: Key) {
  return method(getOwnPropertyDescriptor(prototype, key)?.get as (this: Self) => Self[Key]);
}

export function setter<Self extends object, Key extends keyof Self>(prototype: Self, key: Key) {
  return method(getOwnPropertyDescriptor(prototype, key)?.set as (this: Self, value: Self[Key]) => void);
}

export function each<Item>(list: ArrayLike<Item>, visit: (item: Item) => void): void {
  for (let index = 0; index < list.length; index++) visit(list[index]);
}

export const startsWith = method(String.prototype.startsWith);
export const endsWith = method(String.prototype.endsWith);
export const indexOf = method(String.prototype.indexOf);
export const toLowerCase = method(String.prototype.toLowerCase);
export const slice = method(String.prototype.slice);

const Url = URL;
const hrefOf = getter(URL.prototype, 'href');
const hostOf = getter(URL.prototype, 'host');
const pathOf = getter(URL.prototype, 'pathname');

/** The parts of an http or https URL; null for anything else. */
export function webAddress(url: string, base = url): { href: string; host: string; path: string } | null {
  try {
    const parsed = new Url(url, base);
    const href = hrefOf(parsed);
    const isWeb = startsWith(href, 'https://') || startsWith(href, 'http://');
    return isWeb ? { href, host: hostOf(parsed), path: pathOf(parsed) } : null;
  } catch {
    return null;
  }
}
