// What the things that we write are called: files, and the track that is added to a video.
import { fileNameOf, nameDispenser, safeName, stemOf } from '../util/file-names.ts';
import { UNKNOWN_LANGUAGE } from '../util/language-tags.ts';
import { tagsInName } from './names/name-tags.ts';
import { partOf } from './names/pair-episodes.ts';

/** Marks what may lie beside a video, so that it neither replaces the user's files nor is taken for one next time. */
const OWN_SUFFIX = '.douki';
const TITLE_MARK = '(Douki)';
/** More sections than this are counted in a title, not named. */
const NAMED_SECTIONS = 4;

const isRepeated = (names: readonly string[], i: number) => names.some((name, j) => j !== i && name === names[i]);

export const isOutput = (fileName: string): boolean => fileName.includes(`${OWN_SUFFIX}.`);

/** An output is named after its video, so that players find it. `ending` is its extension, after any tags. */
export const outputName = (videoName: string, ending: string, { isApart = false } = {}): string =>
  `${stemOf(videoName)}${isApart ? '' : OWN_SUFFIX}.${ending}`;

/** The `ending` of each of one video's subtitle files. It keeps the file's tags, and what tells it from the others. */
export function endingsOf(video: string, files: readonly string[], extensionOf: (file: string) => string): string[] {
  const endings = files.map((file) => {
    const part = partOf(file, video);
    const episode = part ? [`E${String(part.episode).padStart(2, '0')}`] : [];
    return [...episode, ...tagsInName(file).tags, extensionOf(file)].join('.');
  });
  return files.map((file, i) => {
    if (!isRepeated(endings, i)) return endings[i];
    return `${safeName(stemOf(fileNameOf(file)).replace(`${stemOf(fileNameOf(video))}.`, ''))}.${extensionOf(file)}`;
  });
}

/**
 * Distinct, safe paths for a season's outputs, each in the folders in which its video differs from the others. Where
 * there can be no folders, `isFlat`, a name that two videos share starts with them instead.
 */
export function outputPaths(videos: readonly string[], ending: string, { isFlat = false } = {}): string[] {
  const stems = videos.map((video) => stemOf(fileNameOf(video)));
  const folders = videos.map((video) => video.split('/').slice(0, -1));
  // A video that was given by itself tells nothing of the layout.
  const [first = [], ...others] = folders.filter(({ length }) => length > 0);
  const differs = first.findIndex((name, i) => others.some((other) => other[i] !== name));
  const dispensers = new Map<string, ReturnType<typeof nameDispenser>>();
  return stems.map((stem, i) => {
    const own = folders[i].slice(differs < 0 ? first.length : differs);
    const folder = isFlat ? '' : own.map((name) => `${safeName(name)}/`).join('');
    const nameFor = dispensers.get(folder) ?? nameDispenser();
    dispensers.set(folder, nameFor);
    return folder + nameFor(isFlat && isRepeated(stems, i) ? [...own, stem].join(' - ') : stem, outputName('', ending));
  });
}

/**
 * The track that we add to a video. It holds the lines of `matches`, which are in `language`, and those of the video's
 * track `merged`. `hasOthers` is whether the video has subtitle tracks.
 */
export function newTrack(
  matches: readonly { section: string }[],
  language: string | undefined,
  merged: { language: string; label?: string } | undefined,
  hasOthers: boolean,
): { language: string; label: string; isDefault: boolean } {
  const names = [...new Set(matches.map(({ section }) => section))];
  const ours = names.length > NAMED_SECTIONS ? `${names.length} sections` : names.join(', ');
  const theirs = merged && (merged.label?.replace(` ${TITLE_MARK}`, '') ?? 'Dialogue');
  return {
    language: [merged?.language, language].find((tag) => tag && tag !== UNKNOWN_LANGUAGE) ?? UNKNOWN_LANGUAGE,
    label: `${[theirs, ours].filter(Boolean).join(' + ')} ${TITLE_MARK}`,
    // Made the default without the dialogue in it, our track would hide the one that has it.
    isDefault: merged !== undefined || !hasOthers,
  };
}
