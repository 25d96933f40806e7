import type { Fingerprint } from '../fingerprint/types.ts';

/** Where a section occurs: at media time t in [start, end), the section is at sectionStart + (t - start) * rate. */
export interface Match {
  /** The section's name. */
  section: string;
  /** Media time in seconds. */
  start: number;
  /** Media time in seconds. */
  end: number;
  /** Section time at `start`, in seconds. */
  sectionStart: number;
  /** Section seconds for each media second. */
  rate: number;
  /** From 0 to 1. */
  confidence: number;
}

/** As much of a section as matching needs. */
export interface MatchableSection {
  /** Unique among the sections of one matcher. */
  name: string;
  /** Seconds. */
  duration: number;
  fingerprint: Fingerprint;
}
