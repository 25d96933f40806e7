// Finds the songs that are heard inside other sections. A listener stops looking up once an episode explains the audio,
// so the episode's record has to name them. The table is joined with itself as it is written.
import { KEY_LIMIT } from '../../../core/format/catalogue/manifest.ts';
import type { Posting } from '../../../core/format/catalogue/piece.ts';
import { mix, unpackChecks } from '../../../core/library/catalogue/quads.ts';
import { groups, type PostingSorter } from './sorter.ts';

/** Keys that a section and a song must share at one offset: some 10 s of another encoding of it. A judgement. */
const LEAST_SHARED = 5;
/** Keeps an offset positive. */
const OFFSET_BIAS = 2 ** 20;

function shareACheck(a: Posting, b: Posting): boolean {
  const others = unpackChecks(b.checks);
  return unpackChecks(a.checks).some(({ frames, step }) =>
    others.some((other) => Math.abs(other.frames - frames) <= 1 && Math.abs(other.step - step) <= 1),
  );
}

export class LinkFinder {
  /** `pairs` sorts what is found: as postings of a section whose `checks` is a song, and whose `time` is their offset. */
  constructor(
    private readonly pairs: PostingSorter,
    private readonly firstNewRecord: number,
  ) {}

  /** Takes the postings of one key. */
  see(postings: readonly Posting[]): void {
    for (const song of postings) {
      if (!song.song) continue;
      for (const other of postings) {
        if (other === song || Math.max(song.record, other.record) < this.firstNewRecord) continue;
        if (!shareACheck(song, other)) continue;
        const time = OFFSET_BIAS + other.time - song.time;
        this.pairs.add({
          key: mix(other.record) % KEY_LIMIT,
          record: other.record,
          song: false,
          time,
          checks: song.record,
        });
      }
    }
  }

  /** Each section with its newly found songs, the surest first. */
  *links(): Generator<{ record: number; songs: number[] }> {
    for (const pairs of groups(this.pairs.sorted(), ({ record }) => record)) {
      pairs.sort((a, b) => a.checks - b.checks || a.time - b.time);
      const songs = [...groups(pairs, ({ checks }) => checks)]
        .filter((shared) => shared.some(({ time }, i) => shared[i + LEAST_SHARED - 1]?.time <= time + 1))
        .sort((a, b) => b.length - a.length)
        .map(([{ checks }]) => checks);
      if (songs.length > 0) yield { record: pairs[0].record, songs };
    }
  }
}
