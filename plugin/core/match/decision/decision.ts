// One decision for the whole library. Each section's claims are sorted into playings; what is believed of a playing is
// carried across what cannot be heard; and then the sections compete.
import type { Loudness } from '../loudness.ts';
import { toTimeline, within } from '../timeline.ts';
import type { Match } from '../types.ts';
import { overlaps, type TimeRange, totalLength } from '../../time/ranges.ts';
import { type Claim, isSong } from './claim.ts';
import { type Contender, winnersOf } from './competition.ts';
import { continued } from './continuity.ts';
import { CONTEXT, excerptsOf, type Knowledge } from './excerpts.ts';
import { type Playing, playingsOf } from './playings.ts';

/** A match in audio that is no longer held. If its playing was established, that holds for what follows it. */
interface Settled extends Claim {
  isEstablished: boolean;
}

function believed(playing: Playing, all: readonly Claim[], loudness: Loudness, knowledge: Knowledge): Claim[] {
  if (playing.isEstablished || (isSong(playing) && !playing.dubbed)) return playing.claims;
  return playing.claims.flatMap((claim) =>
    excerptsOf(claim, all, loudness, knowledge).map((match) => ({ ...claim, match })),
  );
}

function bySection<T extends Claim>(claims: readonly T[]): T[][] {
  const groups = new Map<string, T[]>();
  for (const claim of claims) {
    const group = groups.get(claim.match.section);
    if (group) group.push(claim);
    else groups.set(claim.match.section, [claim]);
  }
  return [...groups.values()];
}

/** Turns claims into matches, and remembers those whose audio is no longer held. */
export class Decision {
  /** Whether the sections are only part of the library, as they are with a catalogue. */
  isPartial = false;
  private settled: Settled[] = [];

  constructor(private readonly loudness: Loudness) {}

  /** Each matched section's timeline. `ended` says that no more audio will come. */
  timelines(claims: readonly Claim[], ended: boolean): Match[][] {
    return bySection<Claim>([...this.settled, ...this.winners(claims, ended)]).map((own) =>
      toTimeline(
        own.map(({ match }) => match),
        own[0].duration,
      ),
    );
  }

  /** Makes the matches in these ranges final, before their audio is dropped, and those that need it for context. */
  settle(claims: readonly Claim[], ranges: readonly TimeRange[]): Match[] {
    const wider = ranges.map(({ start, end }) => ({ start: start - CONTEXT, end: end + CONTEXT }));
    const added = this.winners(claims).flatMap(({ match, duration, playing: { isEstablished, dubbed } }) => {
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
    this.settled = this.settled.flatMap((claim) => within([claim.match], kept).map((match) => ({ ...claim, match })));
  }

  remove(section: string): void {
    this.settled = this.settled.filter(({ match }) => match.section !== section);
  }

  private winners(claims: readonly Claim[], ended = false): Contender[] {
    const { loudness, isPartial } = this;
    const contenders = bySection(claims).flatMap((own) => {
      const past = this.settled.filter(
        (each) => each.isEstablished && !isSong(each) && each.match.section === own[0].match.section,
      );
      return playingsOf([...past, ...own], loudness).flatMap((playing) => {
        const kept = continued(believed(playing, claims, loudness, { ended, isPartial }), playing, loudness);
        const seconds = totalLength(kept.map(({ match }) => match));
        return kept.map((claim) => ({ ...claim, playing, seconds }));
      });
    });
    return winnersOf(contenders);
  }
}
