import { fileNameOf, safeName } from '../../util/file-names.ts';
import type { FontFile } from '../types.ts';

/** Drops fonts with the same bytes as an earlier one, and gives the rest names that are unique and safe for a file. */
export function distinctFonts(fonts: readonly FontFile[]): FontFile[] {
  const distinct: FontFile[] = [];
  const taken = new Set<string>();
  for (const { name, data } of fonts) {
    if (distinct.some((other) => sameBytes(other.data, data))) continue;
    const { stem, extension } = fontFileName(name);
    let unique = stem + extension;
    for (let n = 2; taken.has(unique.toLowerCase()); n++) unique = `${stem}-${n}${extension}`;
    taken.add(unique.toLowerCase());
    distinct.push({ name: unique, data });
  }
  return distinct;
}

function fontFileName(name: string): { stem: string; extension: string } {
  const base = fileNameOf(name);
  const extension = /\.(ttf|otf|ttc|otc|woff2?)$/i.exec(base)?.[0] ?? '';
  // Attachments are named on command lines, where a leading hyphen would make an option.
  const stem = base.slice(0, base.length - extension.length).replace(/^[-.\s]/, '_');
  return { stem: safeName(stem, 'font'), extension: extension || '.ttf' };
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && a.every((byte, index) => byte === b[index]);
}
