import type { PeakBatch } from '../fingerprint/peaks.ts';
import { DoukiError, toDoukiError } from '../util/errors.ts';
import { LANDMARKS, type PcmChunk } from '../fingerprint/types.ts';
import type { Blocks } from './block.ts';
import { AudioBacklog } from './landmarks/audio-backlog.ts';
import type { LandmarkMatcher } from './landmarks/landmark-matcher.ts';
import { Matcher } from './matcher.ts';
import type { Match, MatchableSection } from './types.ts';
import type { TimeRange } from '../time/ranges.ts';

/** Options for a LibraryMatcher. */
export interface LibraryMatcherOptions {
  /** Loads the matcher for sections of the original Douki. It is called only when such a section is added. */
  loadLandmarks?: () => Promise<{ LandmarkMatcher: new () => LandmarkMatcher }>;
  /**
   * Seconds of the latest audio to keep, in case a section of the original Douki is added after it was heard.
   * Default 120, which is 11 MB at 48 kHz. Use 0 if every `add` has resolved before the first `push`.
   */
  backlog?: number;
}

const DEFAULT_BACKLOG_SECONDS = 120;

/** Finds sections of any kind: this package's own, and those of the original Douki. */
export class LibraryMatcher {
  private readonly peaks = new Matcher();
  private landmarks?: LandmarkMatcher;
  private loading?: Promise<LandmarkMatcher>;
  /** Sections that wait for the landmark matcher to load. One that is removed or replaced meanwhile is not added. */
  private readonly waiting = new Map<string, MatchableSection>();
  private readonly backlog = new AudioBacklog();
  private readonly backlogSeconds: number;
  private ended = false;

  constructor(private readonly options: LibraryMatcherOptions = {}) {
    this.backlogSeconds = options.loadLandmarks ? (options.backlog ?? DEFAULT_BACKLOG_SECONDS) : 0;
  }

  /** The stretches of media time that have been heard. */
  get heard(): readonly TimeRange[] {
    return this.peaks.heard;
  }

  /** The peaks that are held, and whether the input has ended. */
  get heardPeaks(): { blocks: Blocks; ended: boolean } {
    return { blocks: this.peaks.blocks, ended: this.ended };
  }

  /** Says whether the library has sections that were not added, as it has with a catalogue. */
  setPartial(isPartial: boolean): void {
    this.peaks.setPartial(isPartial);
  }

  /** Adds a section, in place of any of the same name. Rejects with a DoukiError if its fingerprint is of no use. */
  async add(section: MatchableSection): Promise<void> {
    const { name } = section;
    if (section.fingerprint.name !== LANDMARKS) {
      this.peaks.add(section);
      this.waiting.delete(name);
      this.landmarks?.remove(name);
      return;
    }
    this.waiting.set(name, section);
    try {
      const landmarks = await this.loadLandmarks();
      if (this.waiting.get(name) !== section) return;
      landmarks.add(section);
      this.peaks.remove(name);
    } finally {
      if (this.waiting.get(name) === section) this.waiting.delete(name);
    }
  }

  remove(name: string): void {
    this.waiting.delete(name);
    this.peaks.remove(name);
    this.landmarks?.remove(name);
  }

  /** Hears a chunk of audio. */
  push(chunk: PcmChunk): void {
    this.peaks.push(chunk);
    this.ended = false;
    if (!this.landmarks && !this.backlogSeconds) return;
    this.backlog.add(chunk);
    while (this.backlog.seconds > this.backlogSeconds) this.passOnPiece();
  }

  /**
   * Takes peaks that were found before, in place of the audio that was `heard`. Sections of the original Douki need the audio.
   * @internal
   */
  pushPeaks(batch: PeakBatch, heard: readonly TimeRange[]): void {
    this.peaks.pushPeaks(batch, heard);
  }

  /** Says that the input has ended, so that its last fraction of a second is analysed too. */
  flush(): void {
    this.peaks.flush();
    this.ended = true;
  }

  /** Does a few milliseconds of the pending search. Returns true if more remains. */
  work(): boolean {
    return this.peaks.work() || this.workOnLandmarks();
  }

  /**
   * Finishes the pending search and returns the matches so far, by start.
   * A match that is still going at the edge of what was heard is extended by `carry` seconds.
   */
  matches(options: { carry?: number } = {}): Match[] {
    const matches = this.peaks.matches({ ...options, ended: this.ended });
    if (!this.landmarks) return matches;
    while (this.workOnLandmarks());
    return [...matches, ...this.landmarks.matches(options)].sort((a, b) => a.start - b.start);
  }

  /** Drops the audio and the matches in a stretch of media time. */
  forget(range: TimeRange): void {
    this.peaks.forget(range);
    this.backlog.forget(range);
    this.landmarks?.forget(range);
  }

  /** Drops all audio and matches, and keeps the sections. */
  reset(): void {
    this.peaks.reset();
    this.backlog.forget({ start: -Infinity, end: Infinity });
    this.landmarks?.reset();
  }

  private workOnLandmarks(): boolean {
    if (!this.landmarks) return false;
    this.backlog.sort();
    if (this.passOnPiece()) return true;
    if (this.ended) this.landmarks.flush();
    return this.landmarks.work();
  }

  /** Gives the oldest audio to the landmark matcher, or drops it if there is none. */
  private passOnPiece(): boolean {
    const piece = this.backlog.take();
    if (piece) this.landmarks?.push(piece);
    return piece !== undefined;
  }

  private async loadLandmarks(): Promise<LandmarkMatcher> {
    const { loadLandmarks } = this.options;
    if (!loadLandmarks) {
      throw new DoukiError('invalid-argument', 'sections of the original Douki need the loadLandmarks option');
    }
    try {
      return await (this.loading ??= loadLandmarks().then((module) => (this.landmarks = new module.LandmarkMatcher())));
    } catch (cause) {
      // A download can fail, so the next section tries again.
      this.loading = undefined;
      const { message } = toDoukiError(cause);
      throw new DoukiError('network', `the original Douki's fingerprinter could not be loaded: ${message}`, { cause });
    }
  }
}
