import type { PcmChunk } from '../fingerprint/types.ts';
import { LibraryMatcher } from './library-matcher.ts';
import type { Match, MatchableSection } from './types.ts';
import type { TimeRange } from '../time/ranges.ts';

/** Finds where sections occur in audio, as the audio comes. */
export interface Matcher {
  /** The stretches of media time that have been heard. */
  readonly heard: readonly TimeRange[];
  /**
   * Adds a section, in place of any of the same name. Recent audio is searched for it too, unless it is a section of
   * the original Douki. Rejects with a DoukiError if its fingerprint is of no use.
   */
  add(section: MatchableSection): Promise<void>;
  /** Removes a section and its matches. */
  remove(name: string): void;
  /** Hears a chunk of audio. */
  push(chunk: PcmChunk): void;
  /** Says that the input has ended, so that its last fraction of a second is analysed too. */
  flush(): void;
  /** Does a few milliseconds of the pending search, so that `matches()` need not. Returns true if more remains. */
  work(): boolean;
  /**
   * Finishes the pending search and returns the matches so far, by start. They are revised as more is heard.
   * A match that is still going at the edge of what was heard is extended by `carry` seconds.
   */
  matches(options?: { carry?: number }): Match[];
  /** Drops the audio and the matches in a stretch of media time. */
  forget(range: TimeRange): void;
  /** Drops all audio and matches, and keeps the sections. */
  reset(): void;
}

/** Makes a matcher for sections of any kind. The original Douki's fingerprinter is loaded only if one needs it. */
export async function createMatcher(sections: Iterable<MatchableSection> = []): Promise<Matcher> {
  const matcher = new LibraryMatcher({ loadLandmarks: () => import('./landmarks/landmark-matcher.ts'), backlog: 0 });
  for (const section of sections) await matcher.add(section);
  return matcher;
}
