import { iso6392BTo1 } from 'iso-639-2/2b-to-1.js';

/** BCP 47's tag for a language that is not known. */
export const UNKNOWN_LANGUAGE = 'und';

const primaryOf = (tag: string) => tag.split('-')[0];

/** A tag in BCP 47's usual spelling (`jpn` is `ja`, `pt_br` is `pt-BR`), if it is well formed. */
export function canonicalLanguage(tag: string): string | undefined {
  try {
    return /^[a-z]{2,3}([-_]|$)/i.test(tag) ? Intl.getCanonicalLocales(tag.replaceAll('_', '-'))[0] : undefined;
  } catch {
    return undefined;
  }
}

/** Whether two tags name one language, whatever their regions and scripts. */
export const sameLanguage = (a: string, b: string): boolean =>
  primaryOf(canonicalLanguage(a) ?? a) === primaryOf(canonicalLanguage(b) ?? b);

const englishNames = () => new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });

const LANGUAGES = /* @__PURE__ */ new Intl.DisplayNames('en', { type: 'language' });

/** What a person is shown for a tag: its name in English, or else the tag. */
export function languageName(tag: string): string {
  try {
    return tag === UNKNOWN_LANGUAGE ? 'Unknown language' : (LANGUAGES.of(tag) ?? tag);
  } catch {
    return tag;
  }
}

/** A word that merely looks like a tag, such as `op`, is not one. */
export function knownLanguage(word: string): string | undefined {
  const tag = canonicalLanguage(word);
  return tag && englishNames().of(primaryOf(tag)) ? tag : undefined;
}

/** The language that a tag or an English name stands for: `eng`, `English`, `Brazilian Portuguese`, `English (SDH)`. */
export function languageNamed(name: string): string | undefined {
  const names = englishNames();
  const words = ` ${name.toLowerCase().replace(/\P{L}+/gu, ' ')} `;
  const isNamed = (tag: string) => words.includes(` ${names.of(tag)?.toLowerCase()} `);
  return knownLanguage(name) ?? (/\d/.test(name) ? undefined : Object.values<string>(iso6392BTo1).find(isNamed));
}

/** The three letters by which Matroska names a language. */
export function matroskaLanguage(tag: string): string {
  const primary = primaryOf(canonicalLanguage(tag) ?? UNKNOWN_LANGUAGE);
  if (primary.length === 3) return primary;
  return Object.keys(iso6392BTo1).find((code) => iso6392BTo1[code] === primary) ?? UNKNOWN_LANGUAGE;
}
