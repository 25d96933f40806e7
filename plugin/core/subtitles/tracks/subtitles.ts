// Which of a file's subtitle tracks a person would take, by its flags, its titles and how much each says.
import type { TrackTraits } from '../../containers/types.ts';
import { traitsInName } from '../../season/names/name-tags.ts';
import { parseScript } from '../ass/parse.ts';
import { sameLanguage } from '../../util/language-tags.ts';
import { pickTrack } from '../language.ts';
import { isAside, roleInTitle } from './titles.ts';

/** A subtitle track. One with neither its script nor its `linesIn` is judged by its flags and title alone. */
export type Candidate = TrackTraits & { script?: string; lineCount?: number };

/** The kinds of subtitle track, from the most wanted. `forced` is a full one that is flagged so that players show it. */
const KINDS = ['full', 'forced', 'hearing-impaired', 'partial', 'aside'] as const;
export type Kind = (typeof KINDS)[number];

/**
 * A track with fewer lines for each of another's holds only signs, songs or foreign speech. Translations of one film
 * differ by up to a third. A judgement.
 */
export const MIN_DENSITY = 0.5;
/** Signs and karaoke take many events for one line, so they count once in this many milliseconds: a line's usual time. */
const TYPESET_SPACING = 3000;
const TYPESET = /\\(?:pos|move|i?clip|p[1-9]|k[fo]?\d)/i;

/** About how many lines a viewer reads. */
export function linesIn(script: string): number {
  const events = parseScript(script).events.filter(({ comment, start, end }) => !comment && end > start);
  let [count, lastStart, lastWords] = [0, -Infinity, ''];
  for (const { start, text } of events.sort((a, b) => a.start - b.start)) {
    const words = text.replace(/\{[^{}]*\}/g, '').trim();
    const isNew = TYPESET.test(text) ? start >= lastStart + TYPESET_SPACING && words !== lastWords : start > lastStart;
    if (words && isNew) [count, lastStart, lastWords] = [count + 1, start, words];
  }
  return count;
}

function statedKind(track: TrackTraits): Kind {
  const role = roleInTitle(track.label, 'subtitles');
  if (isAside(track, 'subtitles')) return 'aside';
  if (role === 'partial') return role;
  if (role === 'hearing-impaired' || track.flags?.includes('hearing-impaired')) return 'hearing-impaired';
  return role !== 'full' && track.flags?.includes('forced') ? 'forced' : 'full';
}

/** The tracks with their kinds, the likeliest first. */
export function judge<Track extends Candidate>(tracks: readonly Track[]) {
  const all = tracks.map((track) => ({
    track,
    language: track.language,
    kind: statedKind(track),
    lines: tracks.length === 1 ? undefined : track.script === undefined ? track.lineCount : linesIn(track.script),
  }));
  // Captions add lines for sounds, and a forced flag is usually true, so such a track must outdo the others by more.
  const weights: Partial<Record<Kind, number>> = { full: 1, forced: MIN_DENSITY, 'hearing-impaired': MIN_DENSITY };
  const fullest = Math.max(0, ...all.map(({ kind, lines = 0 }) => lines * (weights[kind] ?? 0)));
  for (const each of all) {
    const isSparse = each.lines !== undefined && each.lines < MIN_DENSITY * fullest;
    const isTitledFull = each.lines !== 0 && roleInTitle(each.track.label, 'subtitles') === 'full';
    if (each.kind !== 'aside' && isSparse && !isTitledFull) each.kind = 'partial';
    if (each.kind === 'forced' && each.lines === undefined) each.kind = 'partial';
  }
  // A default track of signs still tells which language the file is meant for.
  const usual = tracks.find(({ isDefault }) => isDefault)?.language;
  const standing = ({ isDefault, language }: Track) => 2 * Number(isDefault) + Number(language === usual);
  return all.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || standing(b.track) - standing(a.track));
}

/** Subtitle tracks, the likeliest first: full dialogue, then captions, then signs and forced lines, then commentaries. */
export const rankSubtitles = <Track extends Candidate>(tracks: readonly Track[]): Track[] =>
  judge(tracks).map(({ track }) => track);

/** 0 for a file whose name does not say that it is other than the whole dialogue, and more as it is less wanted. */
export const rankOfName = (path: string, video?: string): number =>
  KINDS.indexOf(judge([traitsInName(path, video)])[0].kind);

/** Of tracks in `judge`'s order, the first in the first of `languages` that has one, or else the first of all. */
export function chooseJudged<Judged extends { language: string; kind: Kind }>(
  all: readonly Judged[],
  languages: string | readonly string[] = [],
): Judged | undefined {
  const wanted = all.some(({ kind }) => kind !== 'aside') ? all.filter(({ kind }) => kind !== 'aside') : all;
  for (const language of [languages].flat()) {
    const offered = wanted.filter((each) => sameLanguage(each.language, language));
    // The dialogue in another region's spelling is better than the signs alone in one's own.
    const whole = offered.filter(({ kind }) => kind !== 'partial');
    if (offered.length) return pickTrack(whole.length ? whole : offered, language);
  }
  return wanted.at(0);
}

/** The likeliest subtitle track in the first of `languages` that has one, or else the likeliest of all. */
export const chooseSubtitles = <Track extends Candidate>(
  tracks: readonly Track[],
  languages?: string | readonly string[],
): Track | undefined => chooseJudged(judge(tracks), languages)?.track;
