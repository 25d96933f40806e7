import { DoukiError, toDoukiError } from '../../core/util/errors.ts';
import { type Assets, importAsset } from '../render/assets.ts';
import { ourTracks } from '../render/obstacles.ts';
import { withRetries } from '../render/retries.ts';
import { download } from './library/download.ts';
import type * as module from './subtitle-files/subtitle-files.ts';
import type { Fetch } from './types.ts';

type Options = Omit<module.SubtitleFilesOptions, 'download' | 'isOurs'> & { assets: Assets; fetch?: Fetch };

/** Loads `SubtitleFiles` with the first file, so that a page that has none does not pay for it. */
export class LateFiles {
  loaded?: module.SubtitleFiles;
  readonly #options: Options;
  readonly #life = new AbortController();
  #adding = 0;

  constructor(options: Options) {
    this.#options = options;
  }

  get loading(): boolean {
    return this.#adding > 0;
  }

  /** As `SubtitleFiles.add`. */
  async add(...args: Parameters<module.SubtitleFiles['add']>): Promise<DoukiError[]> {
    const options = this.#options;
    const { signal } = this.#life;
    if (args[0].length === 0 || signal.aborted) return [];
    this.#adding++;
    options.onChange();
    try {
      const { SubtitleFiles } = await withRetries(() => importAsset<typeof module>(options.assets, 'files'), signal);
      if (signal.aborted) return [];
      this.loaded ??= new SubtitleFiles({
        ...options,
        download: (url) => download(url, signal, options.fetch),
        isOurs: (track) => ourTracks.has(track),
      });
      return (await this.loaded.add(...args)).map((error) => toDoukiError(error));
    } catch (cause) {
      const message = `the reader of subtitle files could not be loaded: ${toDoukiError(cause).message}`;
      return [new DoukiError('network', message, { cause })];
    } finally {
      this.#adding--;
      options.onChange();
    }
  }

  dispose(): void {
    this.#life.abort();
    this.loaded?.dispose();
  }
}
