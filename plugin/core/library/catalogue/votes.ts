// Which section the hits speak for. The catalogue only has to name it: its own file then proves it and places it.
import { FRAMES_PER_SECOND } from '../../fingerprint/grid.ts';
import { TIME_UNIT, type Posting } from '../../format/catalogue/piece.ts';
import type { Query } from './queries.ts';

/** A look-up, and the postings whose checks were heard too. */
export interface Answer {
  query: Query;
  hits: Posting[];
  /** Whether one of them is unlikely to be chance. */
  isLead: boolean;
}

/** Hits further apart than this are not compared, since a cut may lie between them. A judgement. */
const NEAR_FRAMES = 90 * FRAMES_PER_SECOND;
/** By how much two hits may be out of step, for each frame between them: PAL speed at the original pitch. */
const DRIFT = 0.045;
/** Hits in step that name a section. Two in step by chance are rarer than one in a thousand episodes' look-ups. */
const LEAST_VOTES = 2;
/** Hits on one sound, which may be an effect that episodes share, are one vote if they are within this many frames. */
const SAME_SOUND = 16;

interface Vote {
  query: Query;
  posting: Posting;
  /** Whether other sections have that key and those checks too. */
  isShared: boolean;
}

function inStep(first: Vote, other: Vote): boolean {
  const heard = other.query.frame - first.query.frame;
  const stored = (other.posting.time - first.posting.time) * TIME_UNIT;
  const error = Math.abs(stored - heard * first.query.speed);
  return other.query.speed === first.query.speed && heard <= NEAR_FRAMES && error <= TIME_UNIT + 2 + DRIFT * heard;
}

/** The most votes that are in step. One that an episode shares with others counts half: it may be their opening. */
function scoreOf(votes: Vote[]): number {
  votes.sort((a, b) => a.query.frame - b.query.frame);
  const scores = votes.map((first, i) => {
    let [score, last] = [0, -Infinity];
    for (const vote of votes.slice(i)) {
      if (vote.query.frame - last < SAME_SOUND || !inStep(first, vote)) continue;
      score += vote.isShared && !vote.posting.song ? 0.5 : 1;
      last = vote.query.frame;
    }
    return score;
  });
  return Math.max(...scores);
}

/**
 * The record to download next, if any has earned it. A song comes before an episode, as it is a small file and explains
 * the audio that episodes share. Each episode that was downloaded in vain doubles what the next must earn, or a score
 * that a series reuses would fetch all of it.
 */
export function leaderOf(answers: readonly Answer[], episodesInVain: number): Posting | undefined {
  const byRecord = new Map<number, Vote[]>();
  for (const { query, hits } of answers) {
    for (const posting of hits) {
      const votes = byRecord.get(posting.record) ?? [];
      byRecord.set(posting.record, [...votes, { query, posting, isShared: hits.length > 1 }]);
    }
  }
  return [...byRecord.values()]
    .filter((votes) => votes.length >= LEAST_VOTES)
    .map((votes) => ({ posting: votes[0].posting, score: scoreOf(votes) }))
    .filter(({ posting, score }) => score >= LEAST_VOTES * (posting.song ? 1 : 2 ** episodesInVain))
    .sort((a, b) => +b.posting.song - +a.posting.song || b.score - a.score)[0]?.posting;
}
