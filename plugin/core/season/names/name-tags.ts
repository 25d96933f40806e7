// What a subtitle file's name says of its language and kind, as players and media servers read it: `NAME.en.forced.srt`.
import type { TrackFlag, TrackTraits } from '../../containers/types.ts';
import { fileNameOf, stemOf } from '../../util/file-names.ts';
import { knownLanguage, languageNamed, UNKNOWN_LANGUAGE } from '../../util/language-tags.ts';

/** Tags that are no language, though `sdh` is also Southern Kurdish. */
const QUALIFIER = /^(forced|foreign|sdh|cc|hoh|default|full|signs?|songs|commentary)$/i;
const FLAGS: [RegExp, TrackFlag][] = [
  [/^(forced|foreign)$/i, 'forced'],
  [/^(sdh|cc|hoh|hi)$/i, 'hearing-impaired'],
];

export interface NameTags {
  /** The name without its tags and extension. */
  base: string;
  /** In the name's order, with the language in BCP 47's spelling. */
  tags: string[];
  language?: string;
  flags: TrackFlag[];
}

/** `hi` is Hindi where no other language is named, and otherwise says "hearing impaired". */
export function tagsInName(path: string): NameTags {
  const words = stemOf(fileNameOf(path)).split('.');
  const tags: string[] = [];
  let language: string | undefined;
  while (words.length > 1) {
    const word = words[words.length - 1];
    const isQualifier = QUALIFIER.test(word) || /^hi$/i.test(word);
    const named = isQualifier || language ? undefined : knownLanguage(word);
    if (!isQualifier && !named) break;
    language ??= named;
    tags.unshift(named ?? word);
    words.pop();
  }
  const base = words.join('.');
  const numbered = language ? undefined : languageNamed(/^\d{1,2}_(\p{Lu}\p{Ll}{3,})$/u.exec(base)?.[1] ?? '');
  if (numbered) tags.unshift(numbered);
  language ??= numbered ?? (tags.some((tag) => /^hi$/i.test(tag)) ? 'hi' : undefined);
  const own = tags.findIndex((tag) => tag.toLowerCase() === language);
  const flags = FLAGS.filter(([pattern]) => tags.some((tag, i) => i !== own && pattern.test(tag)));
  return { base, tags, language, flags: flags.map(([, flag]) => flag) };
}

/** The language in a name such as `opening.pt-BR.ass`, `film.en.sdh.srt` or `2_English.srt`. */
export const languageInName = (path: string): string | undefined => tagsInName(path).language;

/** The language of a file that is named by nothing else, as `2_English.srt` or `eng.srt`. */
export const bareLanguage = (path: string): string | undefined =>
  languageNamed(tagsInName(path).base.replace(/^\d+_/, ''));

/** A file as a track of `video`. Its title is what its name adds to the video's, which says nothing of the file. */
export function traitsInName(path: string, video = ''): TrackTraits {
  const { tags, language, flags } = tagsInName(path);
  const [name, shared] = [path, video].map((each) => stemOf(fileNameOf(each)));
  const isAfterVideo = shared !== '' && name.startsWith(shared);
  return {
    language: language ?? (isAfterVideo ? undefined : bareLanguage(path)) ?? UNKNOWN_LANGUAGE,
    label: isAfterVideo ? name.slice(shared.length) : name,
    isDefault: tags.includes('default'),
    flags,
  };
}
