// Links join two episodes. A recurrence is what a chain of them has in common: one recording, with the same two edges
// in every episode.
import { lengthOf, overlapOf, type TimeRange } from '../time/ranges.ts';
import { type Link, shifted } from './verify.ts';

/** Seconds. Anything shorter is a logo, an eyecatch or a clip, and has no lyrics worth a section. */
const MIN_LENGTH = 14;
/** Seconds by which two edges may differ and be the same. A fade is lost at different points in different encodes. */
export const EDGE_TOLERANCE = 2;
/**
 * The shares of a song that make an occurrence, tried in this order so that a chorus is not taken for its repeat. The
 * last is for a shortened song, and counts only the same recording, since a score may quote the song under dialogue.
 */
const COVERAGES = [
  { share: 0.95, parts: (link: Link) => [link] },
  { share: 0.8, parts: (link: Link) => [link] },
  { share: 0.5, parts: (link: Link) => link.identical },
];

/** Where a song plays, in media time. */
export interface Occurrence extends TimeRange {
  /** The episode's index in the list that was given. */
  episode: number;
}

/** Each episode's links, seen from that episode. */
export type SeasonLinks = readonly (readonly Link[])[];

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export const countEpisodes = (occurrences: readonly Occurrence[]): number =>
  new Set(occurrences.map(({ episode }) => episode)).size;

export const secondsShared = (a: TimeRange, b: TimeRange): number => Math.max(0, lengthOf(overlapOf(a, b)));

export const sameEdges = (a: TimeRange, b: TimeRange): boolean =>
  Math.max(Math.abs(a.start - b.start), Math.abs(a.end - b.end)) <= EDGE_TOLERANCE;

/** Occurrences by episode, none over another. */
export class OccurrenceSet {
  private readonly byEpisode = new Map<number, Occurrence[]>();

  overlaps(occurrence: Occurrence): boolean {
    return !!this.byEpisode.get(occurrence.episode)?.some((other) => secondsShared(other, occurrence) > EDGE_TOLERANCE);
  }

  /** Whether there was room for it. */
  add(occurrence: Occurrence): boolean {
    if (this.overlaps(occurrence)) return false;
    this.byEpisode.set(occurrence.episode, [...(this.byEpisode.get(occurrence.episode) ?? []), occurrence]);
    return true;
  }
}

/** Follows the links that have the seed's edges, and gives every occurrence the median of those edges. */
function chain(seed: Occurrence, links: SeasonLinks, visited: Set<TimeRange>): Occurrence[] {
  const members = [seed];
  const taken = new OccurrenceSet();
  taken.add(seed);
  const errors: TimeRange[] = [];
  for (const member of members) {
    for (const link of links[member.episode]) {
      const part = link.identical.find((each) => sameEdges(each, member));
      if (!part) continue;
      visited.add(part);
      errors.push({ start: part.start - member.start, end: part.end - member.end });
      const next = { episode: link.other, ...shifted(member, link.offset) };
      if (taken.add(next)) members.push(next);
    }
  }
  const [early, late] = [median(errors.map(({ start }) => start)), median(errors.map(({ end }) => end))];
  return members.map(({ episode, start, end }) => ({ episode, start: start + early, end: end + late }));
}

/** Every recurrence, those in the most episodes first, and then the longest. They may overlap. */
export function findRecurrences(links: SeasonLinks): Occurrence[][] {
  const visited = new Set<TimeRange>();
  const recurrences: Occurrence[][] = [];
  for (const { episode, identical } of links.flat()) {
    for (const part of identical) {
      if (!visited.has(part) && lengthOf(part) >= MIN_LENGTH)
        recurrences.push(chain({ episode, ...part }, links, visited));
    }
  }
  return recurrences.sort((a, b) => countEpisodes(b) - countEpisodes(a) || lengthOf(b[0]) - lengthOf(a[0]));
}

/** Adds a song's occurrences to `taken`, with those where it is spoken over, cut short or part of something longer. */
export function takeOccurrences(
  members: readonly Occurrence[],
  links: SeasonLinks,
  taken: OccurrenceSet,
): Occurrence[] {
  const found = members.filter((member) => taken.add(member));
  const length = lengthOf(members[0]);
  for (const { share, parts } of COVERAGES) {
    for (const known of found) {
      for (const link of links[known.episode]) {
        if (!parts(link).some((part) => secondsShared(part, known) >= share * length)) continue;
        const next = { episode: link.other, ...shifted(overlapOf(link, known), link.offset) };
        if (taken.add(next)) found.push(next);
      }
    }
  }
  return found.sort((a, b) => a.episode - b.episode || a.start - b.start);
}
