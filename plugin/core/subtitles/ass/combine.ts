import { DEFAULT_STYLE, type AssEvent, type Script, type Style } from './model.ts';
import { OVERLAP_SUFFIX, styleKey, StyleTable, usedStyles } from './styles.ts';
import { editText, spellTag, splitText } from './tags.ts';
import { formatStyle } from './write.ts';

/**
 * Defines the default style if some line falls back on it, and drops styles that no line uses. The script then looks
 * the same beside any other's styles.
 */
export function selfContained(script: Script): Script {
  const complete = { ...script, styles: [DEFAULT_STYLE, ...script.styles] };
  return { ...script, styles: usedStyles(complete) };
}

/**
 * Adds the styles and events of `guest`, which is self-contained and in the same coordinates, after those of `host`.
 * A style that both define alike is shared. One whose name is taken becomes NAME-2, NAME-3 and so on.
 */
export function combine(host: Script, guest: Script): Script {
  const hostTable = new StyleTable(host.styles);
  const guestTable = new StyleTable(guest.styles);
  const hostNames = namesIn(host);
  const taken = new Set([...hostNames, ...guest.styles.map(({ Name }) => fold(Name))]);
  const names = new Map<Style, string>();
  const added: Style[] = [];

  const isShared = (style: Style, Name: string) => {
    const existing = hostTable.find(Name);
    return existing !== undefined && formatStyle(existing) === formatStyle({ ...style, Name });
  };
  for (const style of guest.styles) {
    let Name = style.Name;
    if (hostNames.has(fold(Name))) {
      for (let n = 2; taken.has(fold(Name)) && !isShared(style, Name); n++) Name = numbered(style.Name, n);
    }
    if (!isShared(style, Name)) added.push({ ...style, Name });
    taken.add(fold(Name));
    names.set(style, Name);
  }

  const rename = (event: AssEvent): AssEvent => ({
    ...event,
    style: names.get(guestTable.of(event)) ?? event.style,
    text: editText(event.text, (piece) => {
      if (piece.kind !== 'tag' || piece.name !== 'r' || !piece.args.length) return undefined;
      // A reset to a style that the guest lacks is a plain reset, whatever styles the host has.
      const style = guestTable.find(piece.args[0]);
      const name = style && names.get(style);
      return name === piece.args[0] ? undefined : spellTag(piece, name ? [name] : []);
    }),
  });
  return { ...host, styles: [...host.styles, ...added], events: [...host.events, ...guest.events.map(rename)] };
}

/** Some renderers ignore the case of style names. */
const fold = (name: string) => styleKey(name).toLowerCase();

/** The number goes before `-overlap`, so that a style and its overlap style stay a pair. */
function numbered(name: string, n: number): string {
  const suffix = name.endsWith(OVERLAP_SUFFIX) ? OVERLAP_SUFFIX : '';
  return `${styleKey(name.slice(0, name.length - suffix.length))}-${n}${suffix}`;
}

/** The names that a script defines, and those that it uses without defining: a new style would change those lines. */
function namesIn(script: Script): Set<string> {
  const table = new StyleTable(script.styles);
  const names = new Set(script.styles.map(({ Name }) => fold(Name)));
  for (const event of script.events) {
    if (!table.find(event.style)) names.add(fold(event.style)).add('default');
    for (const piece of splitText(event.text)) {
      if (piece.kind === 'tag' && piece.name === 'r' && piece.args.length) names.add(fold(piece.args[0]));
    }
  }
  return names;
}
