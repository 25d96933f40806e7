// A show's name from the name of one of its files. It is only ever a suggestion, which the person can edit.
import { stemOf } from '../../../core/util/file-names.ts';

/** A release group, a checksum, a year or the technical details. */
const BRACKETED = /\[[^\]]*\]|\([^)]*\)|【[^】]*】/g;

/** What may follow the title, the surest first. A title can hold a number itself, so a bare one comes last. */
const AFTER_TITLE = [
  /\b(?:s\d{1,4} ?ep? ?\d|\d{1,2}x\d{2,3}\b)/i,
  /(?:\b(?:e|ep|[eé]pis[oó]d(?:e|io)|folge|cap[ií]tulo|nc(?:op|ed)) ?|[#第])\d|\bnc(?:op|ed)\b/i,
  / - \d{1,4}(?:v\d)?\b/,
  /(?:^|[ -])\d{1,4}(?:v\d)?(?: -.*| *)$/,
];
const TECHNICAL = /\b(?:\d{3,4}[pi]|[xh] ?26[45]|hevc|blu-?ray|b[dr]rip|web-?(?:dl|rip))\b.*/i;

function titleIn(name: string): string | undefined {
  // Where everything is in brackets, the title follows the group.
  const outside = name.replace(BRACKETED, ' ');
  const text = /\p{L}/u.test(outside) ? outside : (name.match(BRACKETED)?.at(1)?.slice(1, -1) ?? outside);
  const spaced = text.replace(/ /.test(text.trim()) ? /_/g : /[_.]/g, ' ').replace(TECHNICAL, '');
  const end = AFTER_TITLE.map((pattern) => spaced.search(pattern)).find((index) => index >= 0);
  const title = spaced
    .slice(0, end)
    .replace(/\s+/g, ' ')
    .replace(/^[ .–-]+|[ .,–-]+$/g, '');
  return title && !/^(?:episode|ep|season|s)$/i.test(title) ? title : undefined;
}

/** `Lantern Festival` from `[Group] Lantern Festival - 03 (1080p).mkv`, or from `Lantern Festival/Season 1/03.mkv`. */
export function showName(path: string): string | undefined {
  const [file, ...folders] = path.split('/').reverse();
  return [stemOf(file), ...folders].map(titleIn).find(Boolean);
}

/** The name that most of the files give, if several do. */
export function seasonName(paths: string[]): string | undefined {
  const names = paths.map(showName);
  const votes = names.map((name) => (name ? names.filter((other) => other === name).length : 0));
  const most = Math.max(...votes);
  return most >= Math.min(2, paths.length) ? names[votes.indexOf(most)] : undefined;
}
