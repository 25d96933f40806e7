import { DoukiError, toDoukiError } from '../../../../core/util/errors.ts';
import type { PcmChunk } from '../../../../core/fingerprint/types.ts';
import type { TimeRange } from '../../../../core/time/ranges.ts';
import type { ImportModule } from '../protocol.ts';
import { timeSlices } from '../slices.ts';
import type { SyncCalls } from './protocol.ts';
import { ALL_TIME, RecentAudio } from './recent-audio.ts';
import type * as module from './subtitle-sync.ts';

/** Stands in for `SubtitleSync` until a subtitle file needs it, and then hands over the audio heard meanwhile. */
export class LateSync {
  readonly calls: SyncCalls = {
    addSubtitles: async (...args) => (await this.#load()).add(...args),
    removeSubtitles: async (id) => (await this.#load()).remove(id),
    placeSubtitles: async (progress) => (await this.#load()).place(progress),
    anchorSubtitles: async (...args) => (await this.#load()).anchor(...args),
    exportSection: async (request) => {
      const sync = await this.#load();
      await this.#handedOver;
      return sync.exportSection(request);
    },
  };
  readonly #recent = new RecentAudio();
  readonly #importModule: ImportModule;
  readonly #onError: (error: unknown) => void;
  #loading?: Promise<module.SubtitleSync>;
  #handedOver?: Promise<void>;
  #sync?: module.SubtitleSync;

  constructor(importModule: ImportModule, onError: (error: unknown) => void) {
    this.#importModule = importModule;
    this.#onError = onError;
  }

  push(chunk: PcmChunk): void {
    (this.#sync ?? this.#recent).push(chunk);
  }

  forget(range: TimeRange): void {
    this.#recent.forget(range);
    this.#sync?.forget(range);
  }

  reset(): void {
    this.#recent.forget(ALL_TIME);
    this.#sync?.reset();
  }

  #load(): Promise<module.SubtitleSync> {
    return (this.#loading ??= this.#importModule('aligner').then(
      (loaded) => {
        const sync = (this.#sync = new (loaded as typeof module).SubtitleSync(this.#importModule, this.#onError));
        this.#handedOver = this.#handOver(sync).catch(this.#onError);
        return sync;
      },
      (cause) => {
        this.#loading = undefined;
        const { message } = toDoukiError(cause);
        throw new DoukiError('network', `the reader of subtitle files could not be loaded: ${message}`, { cause });
      },
    ));
  }

  async #handOver(sync: module.SubtitleSync): Promise<void> {
    const pause = timeSlices();
    for (const chunk of this.#recent.drain()) {
      sync.push(chunk);
      await pause();
    }
  }
}
