import { Capture } from '../capture/capture.ts';
import { WEBAUDIO_CARRY, type CaptureState } from '../capture/types.ts';
import { DoukiError, toDoukiError } from '../../core/errors.ts';
import type { Match, TimeRange } from '../../core/match/types.ts';
import { assetsIn, type Assets } from '../render/assets.ts';
import { Display } from '../render/display.ts';
import type { Subtitles } from '../render/types.ts';
import { pickTrack } from '../../core/subtitles/language.ts';
import { check, toSources } from './arguments.ts';
import { Emitter } from './emitter.ts';
import { EngineClient } from './engine/client.ts';
import { importAsset } from './import-asset.ts';
import { Library, type Entry, type LibrarySource } from './library/library.ts';
import { saveFile, subtitlesFileName } from './save-file.ts';
import { delayed, languagesOf, subtitlesOf } from './selection.ts';
import { Settings } from './settings.ts';
import { SharedLines } from './shared-lines.ts';
import { changesBetween, INITIAL_STATE, isSame } from './state.ts';
import type { AttachOptions, Douki, DoukiEventMap, DoukiListener, DoukiState, SyncUrl } from './types.ts';

/** The public options, with what only an entry or the userscript knows. */
export interface ControllerOptions extends AttachOptions {
  /** Controllers that are given the same object share one worker. */
  assets: Assets;
}

/** Joins the parts for one player: capture → engine → library → display. Both public instances are made of it. */
export class Controller implements Douki {
  readonly #options: ControllerOptions;
  readonly #assets: Assets;
  readonly #events = new Emitter();
  readonly #settings: Settings;
  readonly #engine: EngineClient;
  readonly #library: Library;
  readonly #sharedLines: SharedLines;
  #video?: HTMLVideoElement;
  #capture?: Capture;
  #display?: Display;
  #matches: readonly Match[] = [];
  #heard: readonly TimeRange[] = [];
  #state = INITIAL_STATE;
  #disposed = false;

  /** `video` is null where a player has yet to make its element. */
  constructor(video: HTMLVideoElement | null, options: ControllerOptions) {
    this.#options = options;
    this.#assets = options.assetsUrl ? assetsAt(options.assetsUrl) : options.assets;
    this.#settings = new Settings(options.storage);
    this.#engine = new EngineClient(this.#assets, {
      onCaptureReply: (reply) => this.#capture?.receive(reply),
      onMatches: (matches, heard) => this.#setMatches(matches, heard),
      onError: this.#report,
      download: (url) => this.#library.download(url),
    });
    const { fetch } = options;
    this.#library = new Library({ engine: this.#engine, fetch, onChange: this.#refresh, onError: this.#report });
    this.#sharedLines = new SharedLines(
      (scripts) => this.#engine.call('withoutSharedLines', scripts),
      this.#refresh,
      (error) => this.#report(toDoukiError(error, 'render-failed')),
    );
    this.setVideo(video);
    void this.load(options.syncUrl ?? []);
  }

  get matches(): readonly Match[] {
    return this.#matches;
  }

  get heard(): readonly TimeRange[] {
    return this.#heard;
  }

  get state(): Readonly<DoukiState> {
    return this.#state;
  }

  on<Type extends keyof DoukiEventMap>(type: Type, listener: DoukiListener<Type>): void {
    check(typeof listener === 'function', 'the listener', 'a function');
    this.#events.on(type, listener);
  }

  off<Type extends keyof DoukiEventMap>(type: Type, listener: DoukiListener<Type>): void {
    this.#events.off(type, listener);
  }

  load(syncUrl: SyncUrl | readonly (URL | LibrarySource)[]): Promise<void> {
    const sources = toSources(syncUrl);
    return this.#disposed ? Promise.resolve() : this.#library.load(sources);
  }

  setEnabled(enabled: boolean): void {
    check(typeof enabled === 'boolean', 'enabled', 'true or false');
    this.#settings.choose({ enabled });
    this.#refresh();
  }

  setLanguage(language: string): void {
    check(typeof language === 'string' && language !== '', 'the language', 'a BCP 47 tag');
    this.#settings.choose({ language });
    this.#refresh();
  }

  nudge(seconds: number): void {
    check(Number.isFinite(seconds), 'the nudge', 'a number of seconds');
    this.#settings.choose({ delay: Math.round((this.#state.delay + seconds) * 1000) / 1000 || 0 });
    this.#refresh();
  }

  async exportSubtitles(): Promise<string> {
    const matches = delayed(this.#matches, this.#state.delay);
    const entries = this.#matchedEntries();
    for (const entry of entries) this.#library.request(entry);
    await this.#library.settled();
    const sections = entries.flatMap(({ name, content }) => {
      const track = content && pickTrack(content.tracks, this.#preferredLanguages());
      return track ? [{ ...content, name, tracks: [track] }] : [];
    });
    if (sections.length === 0) throw new DoukiError('not-found', 'no section with subtitles has matched yet');
    const exportable = matches.filter((match) => sections.some(({ name }) => name === match.section));
    return this.#engine.call('exportScript', exportable, sections);
  }

  async download(fileName?: string): Promise<void> {
    const script = await this.exportSubtitles();
    if (this.#video) saveFile(script, fileName ?? subtitlesFileName(this.#video));
  }

  /** Moves to another element, as video.js does when it changes its tech. */
  setVideo(video: HTMLVideoElement | null): void {
    if (video === (this.#video ?? null)) return;
    this.#capture?.dispose();
    this.#display?.dispose();
    this.#video = this.#capture = this.#display = undefined;
    if (this.#disposed) return;
    this.#engine.capture({ type: 'reset', count: 0 }, []);
    this.#setMatches([], []);
    this.#onCaptureState({ method: null, reason: 'waiting' });
    if (video) this.#connect(video);
    this.#refresh();
  }

  dispose(): void {
    if (this.#disposed) return;
    this.#disposed = true;
    this.#events.emit({ type: 'dispose' });
    this.#events.clear();
    this.setVideo(null);
    this.#library.dispose();
    this.#engine.dispose();
  }

  #connect(video: HTMLVideoElement): void {
    this.#video = video;
    this.#display = new Display(video, {
      assets: this.#assets,
      renderer: this.#options.renderer ?? 'auto',
      avoid: [this.#options.avoid ?? []].flat(),
      loadDom: () => importAsset(this.#assets, 'dom'),
      cuesOf: (script) => this.#engine.call('cues', script),
      onState: (state) => this.#setState(state),
      onError: this.#report,
    });
    try {
      this.#capture = new Capture(video, {
        assets: {
          loadContainers: () => importAsset(this.#assets, 'containers'),
          workletUrl: () => this.#assets.url('worklet'),
        },
        send: (message, transfer) => this.#engine.capture(message, transfer),
        onState: (state) => this.#onCaptureState(state),
        hls: this.#options.hls,
        onSourceChange: () => this.#setMatches([], []),
        onError: this.#report,
      });
      this.#onCaptureState(this.#capture.state);
    } catch (error) {
      this.#onCaptureState({ method: null, reason: 'unsupported' });
      // The caller has had no chance to listen yet.
      queueMicrotask(() => this.#report(toDoukiError(error, 'capture-failed')));
    }
  }

  #onCaptureState({ method, reason }: CaptureState): void {
    this.#engine.carry(method === 'webaudio' ? WEBAUDIO_CARRY : 0);
    if (reason === 'waiting') this.#setState({ hearing: 'waiting', reason: null });
    else this.#setState({ hearing: method ?? 'none', reason });
  }

  #setMatches(matches: Match[], heard: TimeRange[]): void {
    if (!isSame(heard, this.#heard)) this.#events.emit({ type: 'heard', heard: (this.#heard = heard) });
    if (isSame(matches, this.#matches)) return;
    // Copies: in Firefox, a userscript may not freeze what a worker's message holds.
    this.#matches = Object.freeze([...matches].map((match) => Object.freeze({ ...match })));
    this.#refresh();
    this.#events.emit({ type: 'match', matches: this.#matches });
  }

  /** Brings the state and the display into line with the matches, the library and the viewer's choices. */
  readonly #refresh = (): void => {
    if (this.#disposed) return;
    const { enabled = this.#options.enabled ?? true, delay = 0 } = this.#settings.choices;
    const { entries, loading } = this.#library;
    const preferred = this.#preferredLanguages();
    const matched = this.#matchedEntries();
    const languages = languagesOf(matched.length > 0 ? matched : entries.values());
    const language = pickTrack(languages, preferred)?.language ?? null;

    const shown = enabled ? matched.filter((entry) => entry.languages.length > 0) : [];
    const subtitles = new Map<string, Subtitles>();
    for (const entry of shown) {
      this.#library.request(entry);
      const found = subtitlesOf(entry.content, preferred);
      if (found) subtitles.set(entry.name, found);
    }
    const matches = delayed(this.#matches, delay).filter((match) => shown.some(({ name }) => name === match.section));
    const programme = { matches, subtitles: this.#sharedLines.apply(matches, subtitles), language };
    const { renderer, simplified } = this.#display?.show(programme) ?? INITIAL_STATE;
    this.#setState({ loading, sections: entries.size, enabled, languages, language, delay, renderer, simplified });
  };

  #matchedEntries(): Entry[] {
    const names = new Set(this.#matches.map((match) => match.section));
    return [...names].flatMap((name) => this.#library.entries.get(name) ?? []);
  }

  #preferredLanguages(): string[] {
    return [this.#settings.choices.language ?? [], this.#options.language ?? navigator.languages].flat();
  }

  #setState(update: Partial<DoukiState>): void {
    const changes = changesBetween(this.#state, update);
    if (!changes) return;
    this.#state = Object.freeze({ ...this.#state, ...update });
    this.#events.emit({ type: 'statechanged', changes });
  }

  readonly #report = (error: DoukiError): void => {
    if (this.#disposed) return;
    const { code, message, url } = error;
    if (!this.#events.emit({ type: 'error', error, code, message, url })) console.warn(`Douki: ${message}`);
  };
}

const folders = new Map<string, Assets>();

/** One object for each folder, so that players that name the same one share a worker. */
function assetsAt(assetsUrl: string | URL): Assets {
  const folder = new URL(String(assetsUrl).replace(/\/?$/, '/'), document.baseURI).href;
  const assets = folders.get(folder) ?? assetsIn(folder);
  folders.set(folder, assets);
  return assets;
}
