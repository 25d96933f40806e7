import { toDoukiError, type DoukiError } from '../../core/errors.ts';
import type { Match } from '../../core/match/types.ts';
import type { Assets } from './assets.ts';
import { CueTrack } from './cue-track.ts';
import { Overlay } from './overlay.ts';
import type { Cue, Subtitles } from './types.ts';

/**
 * How long jassub may load before the text track stands in. Chosen, not measured: it allows for its 2 MB at about 4
 * Mbit/s. Shorter flashes plain lines on ordinary connections; longer leaves slow ones with none.
 */
const FALLBACK_DELAY_MS = 4000;

const PRESENTATION_EVENTS = [
  'enterpictureinpicture',
  'leavepictureinpicture',
  'fullscreenchange',
  'webkitpresentationmodechanged',
];

export type RendererName = 'none' | 'overlay' | 'text-track';

export interface DisplayOptions {
  assets: Assets;
  /** Never use the overlay. */
  plain: boolean;
  cuesOf(script: string): Promise<Cue[]>;
  /** The renderer may have changed, other than through `show`. */
  onRenderer(renderer: RendererName): void;
  onError(error: DoukiError): void;
}

/** What there is to show. */
export interface DisplayContent {
  matches: readonly Match[];
  /** By section name. A matched section that is absent may still be downloading. */
  subtitles: ReadonlyMap<string, Subtitles>;
  language: string | null;
}

/** Sends each section to the overlay where that can show it, and to a text track where it cannot. */
export class Display {
  readonly #video: HTMLVideoElement;
  readonly #options: DisplayOptions;
  readonly #life = new AbortController();
  readonly #missingGlyphs = new WeakSet<Subtitles>();
  readonly #cues = new WeakMap<Subtitles, readonly Cue[]>();
  #content: DisplayContent = { matches: [], subtitles: new Map(), language: null };
  #overlay?: Overlay;
  #jassub: 'loading' | 'slow' | 'ready' | 'unusable';
  #fallbackTimer?: ReturnType<typeof setTimeout>;
  #track?: CueTrack;
  #trackFailed = false;

  constructor(video: HTMLVideoElement, options: DisplayOptions) {
    this.#video = video;
    this.#options = options;
    this.#jassub = options.plain ? 'unusable' : 'loading';
    for (const type of PRESENTATION_EVENTS) {
      video.addEventListener(type, () => this.#update(), { signal: this.#life.signal });
    }
  }

  /** jassub starts to load with the first match, while that section's subtitles may still be on their way. */
  show(content: DisplayContent): RendererName {
    this.#content = content;
    return this.#apply();
  }

  dispose(): void {
    this.#life.abort();
    clearTimeout(this.#fallbackTimer);
    this.#overlay?.dispose();
    this.#track?.dispose();
  }

  #update(): void {
    if (!this.#life.signal.aborted) this.#options.onRenderer(this.#apply());
  }

  #apply(): RendererName {
    const { matches, subtitles } = this.#content;
    if (matches.length > 0 && this.#jassub === 'loading' && !this.#overlay) this.#startOverlay();

    const allPlain = this.#jassub === 'slow' || this.#jassub === 'unusable' || isNativelyPresented(this.#video);
    const plain = new Map([...subtitles].filter(([, each]) => allPlain || this.#missingGlyphs.has(each)));
    const drawn = matches.filter((match) => !plain.has(match.section));
    this.#overlay?.show(drawn, subtitles);
    try {
      this.#showPlain(plain);
    } catch (error) {
      this.#onTrackError(error);
    }
    if (plain.size > 0) return 'text-track';
    return subtitles.size > 0 && this.#jassub === 'ready' ? 'overlay' : 'none';
  }

  #startOverlay(): void {
    const setStatus = (jassub: 'slow' | 'ready' | 'unusable') => {
      clearTimeout(this.#fallbackTimer);
      this.#jassub = jassub;
      this.#update();
    };
    const onError = (error: unknown) => {
      this.#overlay = undefined;
      setStatus('unusable');
      this.#options.onError(toDoukiError(error, 'render-failed'));
    };
    const onMissingGlyphs = (subtitles: Subtitles) => {
      this.#missingGlyphs.add(subtitles);
      this.#update();
    };
    try {
      this.#overlay = new Overlay(this.#video, { assets: this.#options.assets, onError, onMissingGlyphs });
      this.#fallbackTimer = setTimeout(() => setStatus('slow'), FALLBACK_DELAY_MS);
      void this.#overlay.ready.then((started) => started && this.#overlay && setStatus('ready'));
    } catch (error) {
      onError(error);
    }
  }

  #showPlain(plain: ReadonlyMap<string, Subtitles>): void {
    if (plain.size === 0) {
      this.#track?.dispose();
      this.#track = undefined;
      return;
    }
    const cues = new Map([...plain].map(([name, subtitles]) => [name, this.#cuesOf(subtitles)]));
    this.#track ??= new CueTrack(this.#video, this.#onTrackError);
    this.#track.show(this.#content.matches, cues, this.#content.language);
  }

  /** A text track that fails does so at every update, and is reported once. */
  readonly #onTrackError = (error: unknown): void => {
    if (this.#trackFailed || this.#life.signal.aborted) return;
    this.#trackFailed = true;
    this.#options.onError(toDoukiError(error, 'render-failed'));
  };

  /** None until they have been worked out, which then updates the display. */
  #cuesOf(subtitles: Subtitles): readonly Cue[] {
    const known = this.#cues.get(subtitles);
    if (known) return known;
    this.#cues.set(subtitles, []);
    this.#options.cuesOf(subtitles.script).then((cues) => {
      this.#cues.set(subtitles, cues);
      this.#update();
    }, this.#onTrackError);
    return [];
  }
}

/** Whether the browser shows the video somewhere that no element of the page can cover. */
function isNativelyPresented(video: HTMLVideoElement & { webkitPresentationMode?: string }): boolean {
  const root = video.getRootNode() as Partial<DocumentOrShadowRoot>;
  return (
    root.pictureInPictureElement === video ||
    root.fullscreenElement === video ||
    (video.webkitPresentationMode ?? 'inline') !== 'inline'
  );
}
