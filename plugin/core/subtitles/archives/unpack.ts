// From a ZIP or gzip file to the one subtitle file in it that was most likely meant.
import { DoukiError } from '../../util/errors.ts';
import { episodeNumbers } from '../../season/names/episode-numbers.ts';
import { languageInName, bareLanguage } from '../../season/names/name-tags.ts';
import { fileNameOf, byName } from '../../util/file-names.ts';
import { binaryKind } from '../binary-kinds.ts';
import { namePattern, TEXT_EXTENSIONS } from '../extensions.ts';
import { canonicalLanguage, sameLanguage } from '../../util/language-tags.ts';
import { MAX_BYTES } from '../limits.ts';
import { episodesOf, spanEpisodes } from '../../season/names/pair-episodes.ts';
import { rankOfName } from '../tracks/subtitles.ts';
import type { Warn } from '../types.ts';
import { listNames, oneLine } from '../warnings.ts';
import { gunzip } from './inflate.ts';
import { zipEntries, type ZipEntry } from './zip.ts';

/** What macOS adds, and hidden files. */
const JUNK = /(?:^|\/)(?:__MACOSX\/|\.[^/]*$)/;
const TEXT_NAME = namePattern(TEXT_EXTENSIONS);
const DOUBTFUL_NAME = /\.(?:sub|txt|xml|json|mks)$/i;
const PICTURE_NAME = /\.(?:sup|idx)$/i;
const SAMPLE_NAME = /(?:^|[^a-z])sample(?![a-z])/i;

export interface UnpackOptions {
  /** The archive's own name, as either of these. */
  name?: string;
  fileName?: string;
  /** The name of the media that the subtitles are for. */
  media?: string;
  language?: string;
}

export interface Unpacked {
  bytes: Uint8Array;
  /** The file's path in a ZIP. */
  entry?: string;
}

const listed = (zip: Uint8Array) => zipEntries(zip).filter(({ name }) => !JUNK.test(name));

/** The subtitle files of a ZIP that has several episodes'. Of a damaged one, `unpack` says what is wrong. */
export function seasonEntries(bytes: Uint8Array): ZipEntry[] | undefined {
  try {
    const entries = listed(bytes).filter(({ name }) => TEXT_NAME.test(name));
    return spanEpisodes(entries.map(({ name }) => name)) ? entries : undefined;
  } catch (error) {
    if (error instanceof DoukiError) return undefined;
    throw error;
  }
}

/** Anything but an archive comes back as it is. `isSubtitles` is asked about files whose names leave it open. */
export function unpack(
  bytes: Uint8Array,
  options: UnpackOptions,
  isSubtitles: (content: Uint8Array) => boolean,
  warn: Warn,
): Unpacked {
  const kind = binaryKind(bytes);
  if (kind !== 'zip') return { bytes: kind === 'gzip' ? gunzip(bytes) : bytes };

  const entries = listed(bytes);
  const named = (pattern: RegExp) => entries.filter(({ name }) => pattern.test(name));
  let found = named(TEXT_NAME);
  if (!found.length) found = withSubtitles(named(DOUBTFUL_NAME), isSubtitles);
  // Pictures are taken last, so that reading them says what they are.
  if (!found.length) found = named(PICTURE_NAME).slice(0, 1);
  if (!found.length) {
    const cause = named(/\.douki$/i).length
      ? 'is a library of .douki files: unpack it first'
      : 'holds no subtitle file';
    throw new DoukiError('invalid-subtitles', `this ZIP ${cause}`);
  }
  const [chosen, ...others] = inOrderOfChoice(found, options);
  if (others.length) {
    const rest = listNames(others.map(({ name }) => name));
    warn(
      `of the ${found.length} subtitle files in this ZIP, ${listNames([chosen.name])} is read; unpack it to use ${rest}`,
    );
  }
  return { bytes: chosen.read(MAX_BYTES), entry: oneLine(chosen.name) };
}

/** All that is unpacked to be looked at shares one limit. */
function withSubtitles(entries: readonly ZipEntry[], isSubtitles: (content: Uint8Array) => boolean): ZipEntry[] {
  let left = MAX_BYTES;
  return entries.filter((entry) => {
    const content = entry.read(left);
    left -= entry.size;
    return isSubtitles(content);
  });
}

/** The media's episode, in the language asked for, with the whole dialogue, in the richest format. */
function inOrderOfChoice(entries: readonly ZipEntry[], options: UnpackOptions): ZipEntry[] {
  const { fileName: name = options.name ?? '', media, language } = options;
  const names = entries.map((entry) => entry.name);
  const isSeason = spanEpisodes(names);
  const isFor = (other?: string) => (other ? episodesOf(names, [other]).map(({ length }) => length > 0) : []);
  const [ofMedia, ofArchive] = [media, fileNameOf(name)].map((other) =>
    isFor(other).map((is, i) => is && (isSeason || !bareLanguage(names[i]))),
  );
  if (media && isSeason && !ofMedia.includes(true) && episodeNumbers([fileNameOf(media)])[0]) {
    const cause = `this ZIP has no file for ${oneLine(fileNameOf(media))}; unpack it to use ${listNames(names)}`;
    throw new DoukiError('invalid-subtitles', cause);
  }
  const isInLanguage = languageTest(language ?? languageInName(name));
  const ranked = entries.map((entry, i) => {
    const file = fileNameOf(entry.name);
    const merits = [
      ofMedia[i],
      isInLanguage(entry.name),
      rankOfName(file, media) === 0 && !SAMPLE_NAME.test(file),
      ofArchive[i],
      /\.(ass|ssa)$/i.test(file),
    ];
    return { entry, rank: merits.reduce((rank, merit) => rank * 2 + Number(Boolean(merit)), 0) };
  });
  return ranked.sort((a, b) => b.rank - a.rank || byName(a.entry.name, b.entry.name)).map(({ entry }) => entry);
}

/** Whether a path has the language's tag before its extension, or its English name anywhere. */
function languageTest(language = ''): (path: string) => boolean {
  const tag = canonicalLanguage(language);
  if (!tag) return () => false;
  const word = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' }).of(tag.split('-')[0])?.toLowerCase();
  return (path) => sameLanguage(languageInName(path) ?? '', tag) || (!!word && path.toLowerCase().includes(word));
}
