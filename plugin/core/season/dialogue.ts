// Which of a video's own subtitles, inside it or in files, are its dialogue.
import { type Candidate, chooseJudged, judge, type Kind } from '../subtitles/tracks/subtitles.ts';
import { byName, stemOf } from '../util/file-names.ts';
import { UNKNOWN_LANGUAGE } from '../util/language-tags.ts';
import { traitsInName } from './names/name-tags.ts';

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
      return { ...own, ...traits, language: own.language === UNKNOWN_LANGUAGE ? traits.language : own.language, own };
    });
  return judge(candidates).map(({ track, language, kind }) => ({ track: track.own, language, kind }));
}

/** A file that was given, or else a track, or else a file that was found; but the whole dialogue before any part of it. */
export function chooseDialogue<Track extends OwnTrack>(
  offers: readonly Offer<Track>[],
  languages?: string | readonly string[],
): Offer<Track> | undefined {
  const sourceOf = ({ track }: Offer<Track>) =>
    track.path === undefined ? 'track' : track.isGiven ? 'given' : 'found';
  const from = (source: string) => offers.filter((offer) => sourceOf(offer) === source);
  const best = ['given', 'track', 'found'].flatMap((source) => chooseJudged(from(source), languages) ?? []);
  return best.find(isWhole) ?? best.at(0);
}
