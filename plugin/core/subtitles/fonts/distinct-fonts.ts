import type { FontFile } from '../types.ts';

/** In characters. With an extension and a number it stays within the 255 bytes that file systems allow. */
const MAX_STEM = 56;

/** Drops fonts with the same bytes as an earlier one, and gives the rest names that are unique and safe for a file. */
export function distinctFonts(fonts: readonly FontFile[]): FontFile[] {
  const distinct: FontFile[] = [];
  const taken = new Set<string>();
  for (const { name, data } of fonts) {
    if (distinct.some((other) => sameBytes(other.data, data))) continue;
    const { stem, extension } = safeName(name);
    let unique = stem + extension;
    for (let n = 2; taken.has(unique.toLowerCase()); n++) unique = `${stem}-${n}${extension}`;
    taken.add(unique.toLowerCase());
    distinct.push({ name: unique, data });
  }
  return distinct;
}

function safeName(name: string): { stem: string; extension: string } {
  const base = name.split(/[/\\]/).at(-1) ?? '';
  const extension = /\.(ttf|otf|ttc|otc|woff2?)$/i.exec(base)?.[0] ?? '';
  const stem = [...base.slice(0, base.length - extension.length)].slice(0, MAX_STEM).join('');
  return {
    stem: stem.replace(/^[-. ]|[\p{Cc}\u2028\u2029<>:"|?*]/gu, '_') || 'font',
    extension: extension || '.ttf',
  };
}

function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}
