// One decision for the whole library. Each section's candidates are sorted into occurrences; what is accepted of an
// occurrence is carried across what cannot be heard; and then the sections compete.
import type { Loudness } from '../loudness.ts';
import { toTimeline, within } from '../timeline.ts';
import type { Match } from '../types.ts';
import { overlaps, type TimeRange, totalLength } from '../../time/ranges.ts';
import { type CandidateMatch, isSong } from './candidate.ts';
import { type Contender, winnersOf } from './competition.ts';
import { continued } from './continuity.ts';
import { CONTEXT, excerptsOf, type Knowledge } from './excerpts.ts';
import { type Occurrence, occurrencesOf } from './occurrences.ts';

/** A match in audio that is no longer held. If its occurrence was established, that holds for what follows it. */
interface Settled extends CandidateMatch {
  isEstablished: boolean;
}

function accepted(
  occurrence: Occurrence,
  all: readonly CandidateMatch[],
  loudness: Loudness,
  knowledge: Knowledge,
): CandidateMatch[] {
  if (occurrence.isEstablished || (isSong(occurrence) && !occurrence.dubbed)) return occurrence.candidates;
  return occurrence.candidates.flatMap((candidate) =>
    excerptsOf(candidate, all, loudness, knowledge).map((match) => ({ ...candidate, match })),
  );
}

function bySection<T extends CandidateMatch>(candidates: readonly T[]): T[][] {
  const groups = new Map<string, T[]>();
  for (const candidate of candidates) {
    const group = groups.get(candidate.match.section);
    if (group) group.push(candidate);
    else groups.set(candidate.match.section, [candidate]);
  }
  return [...groups.values()];
}

/** Turns candidates into matches, and remembers those whose audio is no longer held. */
export class Decision {
  /** Whether the sections are only part of the library, as they are with a catalogue. */
  isPartial = false;
  private settled: Settled[] = [];

  constructor(private readonly loudness: Loudness) {}

  /** Each matched section's timeline. `ended` says that no more audio will come. */
  timelines(candidates: readonly CandidateMatch[], ended: boolean): Match[][] {
    return bySection<CandidateMatch>([...this.settled, ...this.winners(candidates, ended)]).map((own) =>
      toTimeline(
        own.map(({ match }) => match),
        own[0].duration,
      ),
    );
  }

  /** Makes the matches in these ranges final, before their audio is dropped, and those that need it for context. */
  settle(candidates: readonly CandidateMatch[], ranges: readonly TimeRange[]): Match[] {
    const wider = ranges.map(({ start, end }) => ({ start: start - CONTEXT, end: end + CONTEXT }));
    const added = this.winners(candidates).flatMap(({ match, duration, occurrence: { isEstablished, dubbed } }) => {
      const parts = within([match], wider);
      return (parts.length && !isEstablished ? [match] : parts).map((part) => ({
        match: part,
        duration,
        isEstablished,
        dubbed,
      }));
    });
    this.settled = bySection([...this.settled, ...added]).flatMap((own) =>
      toTimeline(
        own.map(({ match }) => match),
        own[0].duration,
      ).map((match) => {
        const sources = own.filter((each) => overlaps(each.match, match));
        return {
          match,
          duration: own[0].duration,
          isEstablished: sources.some((each) => each.isEstablished),
          dubbed: sources.some((each) => each.dubbed),
        };
      }),
    );
    return added.map(({ match }) => match);
  }

  forget({ start, end }: TimeRange): void {
    const kept = [
      { start: -Infinity, end: start },
      { start: end, end: Infinity },
    ];
    this.settled = this.settled.flatMap((candidate) =>
      within([candidate.match], kept).map((match) => ({ ...candidate, match })),
    );
  }

  remove(section: string): void {
    this.settled = this.settled.filter(({ match }) => match.section !== section);
  }

  private winners(candidates: readonly CandidateMatch[], ended = false): Contender[] {
    const { loudness, isPartial } = this;
    const contenders = bySection(candidates).flatMap((own) => {
      const past = this.settled.filter(
        (each) => each.isEstablished && !isSong(each) && each.match.section === own[0].match.section,
      );
      return occurrencesOf([...past, ...own], loudness).flatMap((occurrence) => {
        const kept = continued(accepted(occurrence, candidates, loudness, { ended, isPartial }), occurrence, loudness);
        const seconds = totalLength(kept.map(({ match }) => match));
        return kept.map((candidate) => ({ ...candidate, occurrence, seconds }));
      });
    });
    return winnersOf(contenders);
  }
}
