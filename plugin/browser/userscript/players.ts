import { DoukiError } from '../../core/util/errors.ts';
import { Controller } from '../player/controller.ts';
import { embeddedAssets } from './embedded.ts';
import { latestFault } from './faults.ts';
import { choices } from './guarded/settings.ts';
import { libraryFetch } from './library-fetch.ts';
import { applyChoice, type Choice, type DocumentStatus, likeliest, statusOf } from './status.ts';
import { causeOf } from './summary.ts';
import { tapPage } from './tap/page-tap.ts';
import { findVideos } from './video-finder.ts';
import { answer, type Answer, type VideoRequest } from './video-requests.ts';

/** Videos listened to at once. Each holds its own copy of the libraries, and a feed may have hundreds of videos. */
const MAX_VIDEOS = 4;

/** Douki on every video of this document. */
export class Players {
  /** The latest failure of each library file by its alias, and any other under ''. */
  readonly #problems = new Map<string, string>();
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

  get videos(): HTMLVideoElement[] {
    return [...this.#controllers.keys()];
  }

  get status(): DocumentStatus {
    const main = this.#main;
    const fault: [string, string][] = latestFault() ? [['', latestFault()]] : [];
    return { video: main && statusOf(...main), problems: [...this.#problems, ...fault] };
  }

  choose(choice: Choice): void {
    this.#controllers.forEach((controller) => applyChoice(controller, choice));
  }

  async ask(request: VideoRequest): Promise<Answer> {
    if (!this.#main) throw new DoukiError('not-found', 'the video has gone');
    return answer(request, ...this.#main);
  }

  load(aliases: string[]): void {
    if (aliases.join() === this.#aliases.join()) return;
    this.#aliases = aliases;
    this.#problems.clear();
    this.#controllers.forEach((controller) => void controller.load(aliases));
  }

  dispose(): void {
    this.#life.abort();
    this.#controllers.forEach((controller) => controller.dispose());
    this.#controllers.clear();
    this.#untap();
  }

  get #main(): [HTMLVideoElement, Controller] | undefined {
    return likeliest([...this.#controllers], (entry) => statusOf(...entry));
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
    const options = {
      assets: embeddedAssets,
      fetch: libraryFetch,
      storage: choices,
      syncUrl: this.#aliases,
    };
    const controller = new Controller(video, options);
    this.#controllers.set(video, controller);
    controller.on('statechanged', this.#onChange);
    controller.on('match', this.#onChange);
    controller.on('heard', () => controller.state.subtitles.length > 0 && this.#onChange());
    controller.on('error', ({ error }) => {
      // Where jassub cannot run another renderer takes over, which is no failure to the viewer.
      if (error.code === 'render-failed') return console.info(`Douki: ${error.message}`);
      if (error.message === controller.fileProblem) return this.#onChange();
      const alias = this.#aliases.find((alias) => error.url?.startsWith(alias)) ?? '';
      this.#problems.set(alias, causeOf(error, alias));
      this.#onChange();
    });
  }
}
