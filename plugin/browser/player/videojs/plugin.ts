import type videojs from 'video.js';
import type Player from 'video.js/dist/types/player.js';
import manifest from '../../../../package.json' with { type: 'json' };
import { toDoukiError } from '../../../core/util/errors.ts';
import type { Assets } from '../../render/assets.ts';
import { toOptions } from '../arguments.ts';
import { Controller } from '../controller.ts';
import { INITIAL_STATE } from '../state.ts';
import type { DoukiOptions, DoukiState, SubtitleLine, SubtitleSource, SyncUrl } from '../types.ts';
import { addControls } from './controls.ts';

/** As much of video.js's Plugin as is used. Its own typings leave out what it mixes in. */
type PluginClass = new (player: Player) => {
  state: DoukiState;
  log: { warn(message: string): void };
  trigger(event: object): void;
  dispose(): void;
};

/** Registers `player.douki()`, unless another copy of this package already has. */
export function registerPlugin(library: typeof videojs, assets: Assets): void {
  if (library.getPlugin('douki')) return;
  const Plugin = library.getPlugin('plugin') as unknown as PluginClass;

  class DoukiPlugin extends Plugin {
    static readonly VERSION = manifest.version;
    static readonly defaultState = INITIAL_STATE;

    readonly #douki: Controller;
    #cleanUp?: () => void;

    constructor(player: Player, given?: DoukiOptions | SyncUrl) {
      // Before `super`, which marks the plugin as in use. A player's `plugins: { douki: true }` passes true.
      const options = toOptions((given as unknown) === true ? {} : given);
      super(player);
      const douki = (this.#douki = new Controller(videoOf(player), {
        ...options,
        assets,
        streamUrl: () => player.currentSrc(),
        playerTracks: () => player.textTracks() as unknown as ArrayLike<TextTrack>,
      }));
      this.state = douki.state;
      // video.js adds fields of its own to an event, so it gets a copy.
      douki.on('statechanged', (event) => {
        this.state = douki.state;
        this.trigger({ ...event });
      });
      douki.on('error', ({ message }) => this.log.warn(message));
      for (const type of ['match', 'heard', 'error'] as const) douki.on(type, (event) => this.trigger({ ...event }));

      const followTech = () => douki.setVideo(videoOf(player));
      const techEvents = ['ready', 'playerreset', 'loadstart'];
      player.on(techEvents, followTech);
      let removeControls: (() => void) | undefined;
      // Under the `plugins` option this runs before the player has made its tech and controls.
      const setUp = () => {
        if (!this.#cleanUp) return;
        followTech();
        removeControls = addControls(player, douki, () => this.#downloadForViewer());
      };
      this.#cleanUp = () => {
        player.off(techEvents, followTech);
        removeControls?.();
      };
      if (player.getChild('controlBar')) setUp();
      else queueMicrotask(setUp);
    }

    get matches() {
      return this.#douki.matches;
    }

    get heard() {
      return this.#douki.heard;
    }

    load(syncUrl: SyncUrl) {
      return this.#douki.load(syncUrl);
    }

    get lines() {
      return this.#douki.lines;
    }

    addSubtitles(source: SubtitleSource) {
      return this.#douki.addSubtitles(source);
    }

    removeSubtitles(name?: string) {
      this.#douki.removeSubtitles(name);
    }

    spokenNow(line?: SubtitleLine) {
      return this.#douki.spokenNow(line);
    }

    exportSection() {
      return this.#douki.exportSection();
    }

    setEnabled(enabled: boolean) {
      this.#douki.setEnabled(enabled);
    }

    setLanguage(language: string) {
      this.#douki.setLanguage(language);
    }

    nudge(seconds: number) {
      this.#douki.nudge(seconds);
    }

    exportSubtitles() {
      return this.#douki.exportSubtitles();
    }

    download(fileName?: string) {
      return this.#douki.download(fileName);
    }

    override dispose() {
      const cleanUp = this.#cleanUp;
      if (!cleanUp) return;
      this.#cleanUp = undefined;
      // First, because video.js then nulls `player` and `state` under anything still in flight.
      this.#douki.dispose();
      cleanUp();
      super.dispose();
    }

    /** No caller waits for a download from the menu, so its failure is an event. */
    #downloadForViewer(): void {
      this.download().catch((thrown) => {
        const error = toDoukiError(thrown);
        if (this.#cleanUp)
          this.trigger({ type: 'error', error, code: error.code, message: error.message, url: error.url });
      });
    }
  }

  library.registerPlugin('douki', DoukiPlugin);
}

/** The element that plays, which is there before the tech that will use it. */
function videoOf(player: Player): HTMLVideoElement | null {
  const root = player.el();
  return root.querySelector('video.vjs-tech, audio.vjs-tech');
}
