import { toDoukiError, type DoukiError } from '../../core/util/errors.ts';
import type { Match } from '../../core/match/types.ts';
import type { CoverageSplit } from '../../core/subtitles/fonts/split-by-coverage.ts';
import type { Assets } from './assets.ts';
import { CueTrack } from './cue-track.ts';
import { DomOverlay, type DomOverlayOptions } from './dom-overlay.ts';
import { Overlay } from './overlay.ts';
import { isNativelyPresented, PRESENTATION_EVENTS } from './presentation.ts';
import { withRetries } from './retries.ts';
import type { Avoid, Cue, DomSubtitles, Subtitles } from './types.ts';

/**
 * How long jassub may load before the DOM renderer stands in. Chosen, not measured: it allows for its 2 MB at about 4
 * Mbit/s. Shorter flashes simplified lines on ordinary connections; longer leaves slow ones with none.
 */
const FALLBACK_DELAY_MS = 4000;

/** Where lines go, and whether any of them are drawn without jassub. */
export interface DisplayState {
  renderer: 'none' | 'overlay' | 'text-track';
  simplified: boolean;
}

export interface DisplayOptions {
  assets: Assets;
  /** The first renderer to try. Each gives way to the next: jassub (`auto`), `dom`, `text-track`. */
  renderer: 'auto' | 'dom' | 'text-track';
  avoid: Avoid;
  loadDom: DomOverlayOptions['load'];
  cuesOf(script: string): Promise<Cue[]>;
  /** The state may have changed, other than through `show`. */
  onState(state: DisplayState): void;
  onError(error: DoukiError): void;
}

/** What there is to show. */
export interface DisplayContent {
  matches: readonly Match[];
  /** By section name. A matched section that is absent may still be downloading. */
  subtitles: ReadonlyMap<string, Subtitles>;
  language: string | null;
}

/** Sends each line to the best renderer that can show it: jassub, DOM elements, or a text track. */
export class Display {
  readonly #video: HTMLVideoElement;
  readonly #options: DisplayOptions;
  readonly #life = new AbortController();
  /** The subtitles that jassub lacks glyphs for, with the lines that it left out if it could tell which. */
  readonly #missingGlyphs = new WeakMap<Subtitles, Required<CoverageSplit> | undefined>();
  /** The cues of each script that is shown, or of its parts. */
  readonly #cues = new WeakMap<Subtitles, Map<string, readonly Cue[]>>();
  #content: DisplayContent = { matches: [], subtitles: new Map(), language: null };
  #overlay?: Overlay;
  #jassub: 'loading' | 'slow' | 'ready' | 'unusable';
  #fallbackTimer?: ReturnType<typeof setTimeout>;
  #dom?: DomOverlay;
  #domUsable: boolean;
  #track?: CueTrack;
  #trackFailed = false;

  constructor(video: HTMLVideoElement, options: DisplayOptions) {
    this.#video = video;
    this.#options = options;
    this.#jassub = options.renderer === 'auto' ? 'loading' : 'unusable';
    // An <audio> element has no picture to draw over.
    this.#domUsable = options.renderer !== 'text-track' && video.localName === 'video';
    for (const type of PRESENTATION_EVENTS) {
      video.addEventListener(type, () => this.#update(), { signal: this.#life.signal });
    }
  }

  /** jassub starts to load with the first match, while that section's subtitles may still be on their way. */
  show(content: DisplayContent): DisplayState {
    this.#content = content;
    return this.#apply();
  }

  dispose(): void {
    this.#life.abort();
    clearTimeout(this.#fallbackTimer);
    this.#overlay?.dispose();
    this.#dom?.dispose();
    this.#track?.dispose();
  }

  #update(): void {
    if (!this.#life.signal.aborted) this.#options.onState(this.#apply());
  }

  #apply(): DisplayState {
    const { matches, subtitles } = this.#content;
    if (matches.length > 0 && this.#jassub === 'loading' && !this.#overlay) this.#startOverlay();

    const native = isNativelyPresented(this.#video);
    const withoutJassub = native || this.#jassub === 'slow' || this.#jassub === 'unusable';
    const inDom = this.#domUsable && !native;
    const simplified = new Map<string, DomSubtitles>();
    const replaced = new Set<string>();
    for (const [name, each] of subtitles) {
      if (!withoutJassub && !this.#missingGlyphs.has(each)) continue;
      const split = inDom && !withoutJassub ? this.#missingGlyphs.get(each) : undefined;
      const cues = this.#cuesOf(each, split?.uncovered ?? each.script);
      simplified.set(name, { cues, reserved: split ? this.#cuesOf(each, split.covered) : [], fonts: each.fonts });
      if (!split) replaced.add(name);
    }
    this.#overlay?.show(
      matches.filter((match) => !replaced.has(match.section)),
      subtitles,
    );
    try {
      this.#showInDom(inDom ? simplified : new Map());
      this.#showInTrack(inDom ? new Map() : simplified);
    } catch (error) {
      this.#onTrackError(error);
    }
    if (simplified.size > 0) return { renderer: inDom ? 'overlay' : 'text-track', simplified: true };
    return { renderer: subtitles.size > 0 && this.#jassub === 'ready' ? 'overlay' : 'none', simplified: false };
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
      this.#report(error);
    };
    const onMissingGlyphs = (subtitles: Subtitles, lines?: Required<CoverageSplit>) => {
      this.#missingGlyphs.set(subtitles, lines);
      this.#update();
    };
    const { assets, avoid } = this.#options;
    const otherLines = () => this.#dom?.lineBoxes() ?? [];
    try {
      this.#overlay = new Overlay(this.#video, { assets, avoid, otherLines, onError, onMissingGlyphs });
      this.#fallbackTimer = setTimeout(() => setStatus('slow'), FALLBACK_DELAY_MS);
      void this.#overlay.ready.then((started) => started && this.#overlay && setStatus('ready'));
    } catch (error) {
      onError(error);
    }
  }

  #showInDom(subtitles: ReadonlyMap<string, DomSubtitles>): void {
    if (subtitles.size === 0) {
      this.#dom?.dispose();
      this.#dom = undefined;
      return;
    }
    this.#dom ??= new DomOverlay(this.#video, {
      avoid: this.#options.avoid,
      load: () => withRetries(this.#options.loadDom, this.#life.signal),
      onFontError: (error) => this.#report(error),
      onFailed: (error) => {
        this.#domUsable = false;
        // Later, because this may come from within `#apply`, whose answer would then be out of date.
        queueMicrotask(() => this.#update());
        this.#report(error);
      },
    });
    this.#dom.show(this.#content.matches, subtitles, this.#content.language);
  }

  #showInTrack(subtitles: ReadonlyMap<string, DomSubtitles>): void {
    if (subtitles.size === 0) {
      this.#track?.dispose();
      this.#track = undefined;
      return;
    }
    const cues = new Map([...subtitles].map(([name, { cues }]) => [name, cues]));
    this.#track ??= new CueTrack(this.#video, this.#onTrackError, this.#options.avoid);
    this.#track.show(this.#content.matches, cues, this.#content.language);
  }

  /** A text track that fails does so at every update, and is reported once. */
  readonly #onTrackError = (error: unknown): void => {
    if (this.#trackFailed) return;
    this.#trackFailed = true;
    this.#report(error);
  };

  #report(error: unknown): void {
    if (!this.#life.signal.aborted) this.#options.onError(toDoukiError(error, 'render-failed'));
  }

  /** None until they have been worked out, which then updates the display. */
  #cuesOf(subtitles: Subtitles, script: string): readonly Cue[] {
    const byScript = this.#cues.get(subtitles) ?? new Map<string, readonly Cue[]>();
    const known = byScript.get(script);
    if (known) return known;
    this.#cues.set(subtitles, byScript.set(script, []));
    this.#options.cuesOf(script).then((cues) => {
      byScript.set(script, cues);
      this.#update();
    }, this.#onTrackError);
    return [];
  }
}
