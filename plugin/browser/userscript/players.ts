import type { DoukiError } from '../../core/errors.ts';
import { Controller } from '../player/controller.ts';
import { embeddedAssets } from './embedded.ts';
import { choices } from './guarded/settings.ts';
import { libraryFetch } from './library-fetch.ts';
import { tapPage } from './tap/page-tap.ts';
import { findVideos } from './video-finder.ts';

/** Videos listened to at once. Each holds its own copy of the libraries, and a feed may have hundreds of videos. */
const MAX_VIDEOS = 4;

/** Douki on every video of this document: all that runs while the site is on. It is given no secret. */
export class Players {
  /** The latest failure of each library file by its alias, and any other under ''. */
  readonly errors = new Map<string, DoukiError>();
  readonly #controllers = new Map<HTMLVideoElement, Controller>();
  readonly #life = new AbortController();
  readonly #untap = tapPage();
  readonly #onChange: () => void;
  #aliases: string[];

  constructor(aliases: string[], onChange: () => void) {
    this.#aliases = aliases;
    this.#onChange = onChange;
    findVideos((videos) => this.#follow(videos), this.#life.signal);
  }

  /** The one that the viewer most likely means: with matches if any has, and playing if any is. */
  get main(): Controller | undefined {
    const rank = ([video, { matches }]: [HTMLVideoElement, Controller]) =>
      (matches.length > 0 ? 2 : 0) + (video.paused ? 0 : 1);
    return [...this.#controllers].sort((a, b) => rank(b) - rank(a))[0]?.[1];
  }

  forEach(action: (controller: Controller) => void): void {
    this.#controllers.forEach(action);
  }

  load(aliases: string[]): void {
    this.#aliases = aliases;
    this.errors.clear();
    this.forEach((controller) => void controller.load(aliases));
  }

  dispose(): void {
    this.#life.abort();
    this.forEach((controller) => controller.dispose());
    this.#controllers.clear();
    this.#untap();
  }

  #follow(videos: HTMLVideoElement[]): void {
    const has = (video: HTMLVideoElement) => this.#controllers.has(video);
    const rank = (video: HTMLVideoElement) => (video.paused ? 0 : 2) + (has(video) ? 1 : 0);
    const wanted = videos
      .filter((video) => has(video) || video.readyState >= HTMLMediaElement.HAVE_METADATA)
      .sort((a, b) => rank(b) - rank(a))
      .slice(0, MAX_VIDEOS);
    const gone = [...this.#controllers.keys()].filter((video) => !wanted.includes(video));
    const found = wanted.filter((video) => !has(video));
    // In this order, the shared worker outlives a navigation that swaps one video for another.
    for (const video of found) this.#attach(video);
    for (const video of gone) {
      this.#controllers.get(video)?.dispose();
      this.#controllers.delete(video);
    }
    if (found.length + gone.length > 0) this.#onChange();
  }

  #attach(video: HTMLVideoElement): void {
    const options = { assets: embeddedAssets, fetch: libraryFetch, storage: choices, syncUrl: this.#aliases };
    const controller = new Controller(video, options);
    this.#controllers.set(video, controller);
    controller.on('statechanged', this.#onChange);
    controller.on('match', this.#onChange);
    controller.on('error', ({ error }) => {
      // Where jassub cannot run the text track takes over, which is no failure to the viewer.
      if (error.code === 'render-failed') return;
      this.errors.set(this.#aliases.find((alias) => error.url?.startsWith(alias)) ?? '', error);
      this.#onChange();
    });
  }
}
