import { DoukiError, toDoukiError } from '../../../../core/util/errors.ts';
import type { PcmChunk } from '../../../../core/fingerprint/types.ts';
import type { TimeRange } from '../../../../core/time/ranges.ts';
import { SpeechActivity } from '../../../../core/speech/activity.ts';
import type * as module from '../../../../core/speech/detector.ts';
import type { ImportModule } from '../protocol.ts';
import { timeSlices } from '../slices.ts';
import { ALL_TIME, RecentAudio } from './recent-audio.ts';

/** The pause before a failed download of the detector is tried again. Chosen, as for a library's sections. */
const RETRY_MS = 15_000;

/** A speech detector that is downloaded only once it is asked for and there is audio, and misses none meanwhile. */
export class LateDetector {
  readonly #recent = new RecentAudio();
  readonly #importModule: ImportModule;
  readonly #onError: (error: unknown) => void;
  readonly #nothing = new SpeechActivity();
  #detector?: module.SpeechDetector;
  #hasAudio = false;
  /** When `start` may next try to load it. */
  #nextTry = 0;

  constructor(importModule: ImportModule, onError: (error: unknown) => void) {
    this.#importModule = importModule;
    this.#onError = onError;
  }

  /** What has been found so far. It is another object once the detector has loaded. */
  drain(): SpeechActivity {
    return this.#detector?.drain() ?? this.#nothing;
  }

  push(chunk: PcmChunk): void {
    this.#hasAudio = true;
    (this.#detector ?? this.#recent).push(chunk);
  }

  forget(range: TimeRange): void {
    this.#recent.forget(range);
    this.#detector?.forget(range);
  }

  reset(): void {
    this.forget(ALL_TIME);
    this.#hasAudio = false;
  }

  start(): void {
    if (!this.#hasAudio || performance.now() < this.#nextTry) return;
    this.#nextTry = Infinity;
    this.#load().catch((cause) => {
      this.#nextTry = performance.now() + RETRY_MS;
      const { message } = toDoukiError(cause);
      this.#onError(new DoukiError('network', `the speech detector could not be loaded: ${message}`, { cause }));
    });
  }

  async #load(): Promise<void> {
    const { SpeechDetector } = (await this.#importModule('speech')) as typeof module;
    const detector = (this.#detector ??= new SpeechDetector());
    const pause = timeSlices();
    for (const chunk of this.#recent.drain()) {
      detector.push(chunk);
      await pause();
    }
  }
}
