// Which of a video's own subtitles, inside it or in files, are its dialogue.
import { type Candidate, chooseJudged, judge, type Kind } from '../subtitles/tracks/subtitles.ts';
import { byName, stemOf } from '../util/file-names.ts';
import { UNKNOWN_LANGUAGE, languageNamed, sameLanguage } from '../util/language-tags.ts';
import { traitsInName } from './names/name-tags.ts';
import { partOf } from './names/pair-episodes.ts';

export interface OwnTrack extends Candidate {
  /** Where it is a file. */
  path?: string;
  /** Whether the user handed that file over, where others were only found near the video. */
  isGiven?: boolean;
}

/** One of a video's own tracks, and what it seems to hold. */
export interface Offer<Track> {
  track: Track;
  language: string;
  kind: Kind;
  /** Where it is for one of the several episodes in the video. Only the first one's times can be right. */
  part?: { isFirst: boolean };
}

const isWhole = ({ kind }: { kind: Kind }) => kind !== 'partial' && kind !== 'aside';

/** `NAME.srt` comes before `NAME.en.srt`, and that before any in `Subs/`. */
const plainestFirst = (a = '', b = '') =>
  a.split(/[/\\]/).length - b.split(/[/\\]/).length || byName(stemOf(a), stemOf(b)) || byName(a, b);

/** A video's tracks and files, the likeliest first, whatever order they were read in. */
export function offersOf<Track extends OwnTrack>(video: string, tracks: readonly Track[]): Offer<Track>[] {
  const candidates = tracks
    .toSorted((a, b) => plainestFirst(a.path, b.path))
    .map((own) => {
      const traits = own.path === undefined ? own : traitsInName(own.path, video);
      const inTitle =
        own.path === undefined && /\p{L}{4}/u.test(own.label ?? '') ? languageNamed(own.label ?? '') : undefined;
      const language = own.language === UNKNOWN_LANGUAGE ? (inTitle ?? traits.language) : own.language;
      return { ...own, ...traits, language, own };
    });
  return judge(candidates).map(({ track: { own }, language, kind }) => {
    return { track: own, language, kind, part: own.path === undefined ? undefined : partOf(own.path, video) };
  });
}

/** A file that was given, or else a track, or else a file that was found; but the whole dialogue before any part of it. */
export function chooseDialogue<Track extends OwnTrack>(
  offers: readonly Offer<Track>[],
  languages?: string | readonly string[],
): Offer<Track> | undefined {
  const sourceOf = ({ track }: Offer<Track>) =>
    track.path === undefined ? 'track' : track.isGiven ? 'given' : 'found';
  const from = (source: string) =>
    offers.filter((offer) => sourceOf(offer) === source && offer.part?.isFirst !== false);
  const best = ['given', 'track', 'found'].flatMap((source) => chooseJudged(from(source), languages) ?? []);
  return best.find(isWhole) ?? best.at(0);
}

/** The offer that answers to one of another episode, whose title may differ, or whose language may not be tagged. */
export function chooseLike<Track extends OwnTrack>(
  offers: readonly Offer<Track>[],
  wanted: Offer<OwnTrack>,
): Offer<Track> | undefined {
  const alike = offers.filter((offer) => sameLanguage(offer.language, wanted.language));
  const usable = alike.filter((offer) => isWhole(offer) === isWhole(wanted));
  const sameKind = usable.filter(({ kind }) => kind === wanted.kind);
  const choices = [
    (wanted.track.label ? alike : sameKind).filter(({ track }) => track.label === wanted.track.label),
    sameKind,
    isWhole(wanted) ? usable : [],
    isWhole(wanted) ? offers.filter((offer) => offer.language === UNKNOWN_LANGUAGE && isWhole(offer)) : [],
  ];
  return choices.map((some) => chooseDialogue(some, wanted.language)).find(Boolean);
}

/** Why an episode that is merged with what was chosen for it still lacks dialogue, if it does. */
export function dialogueWarning(chosen: Offer<OwnTrack> | undefined): string | undefined {
  if (!chosen) return 'it has no subtitles of its own to merge with';
  if (chosen.part) return 'it holds several episodes, and is merged with the subtitles of only one';
  return isWhole(chosen) ? undefined : 'it is merged with signs, forced lines or a commentary, not the whole dialogue';
}
