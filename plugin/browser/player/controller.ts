import { Capture } from '../capture/capture.ts';
import { WEBAUDIO_CARRY, type CaptureState } from '../capture/types.ts';
import { DoukiError, toDoukiError } from '../../core/util/errors.ts';
import type { Match } from '../../core/match/types.ts';
import type { TimeRange } from '../../core/time/ranges.ts';
import { type Assets, assetsIn, importAsset } from '../render/assets.ts';
import { Display } from '../render/display.ts';
import type { Subtitles } from '../render/types.ts';
import { pickTrack } from '../../core/subtitles/language.ts';
import { check, toSources, toSubtitleSources } from './arguments.ts';
import { Emitter } from './emitter.ts';
import { EngineClient } from './engine/client.ts';
import { acceptDrops } from './file-drop.ts';
import { LateFiles } from './late-files.ts';
import { Library, type Entry, type LibrarySource } from './library/library.ts';
import { saveFile, sectionFileName, subtitlesFileName, titleOf } from './save-file.ts';
import { delayed, languagesOf, subtitlesOf } from './selection.ts';
import { Settings } from './settings.ts';
import { SharedLines } from './shared-lines.ts';
import { changesBetween, INITIAL_STATE, isSame } from './state.ts';
import type { SubtitleFile } from './subtitle-files/subtitle-file.ts';
import type { SubtitleFilesOptions } from './subtitle-files/subtitle-files.ts';
import type {
  AttachOptions,
  Douki,
  DoukiEventMap,
  DoukiListener,
  DoukiState,
  SubtitleLine,
  SubtitleSource,
  SyncUrl,
} from './types.ts';

/** The public options, with what only an entry or the userscript knows. */
export interface ControllerOptions extends AttachOptions, Pick<SubtitleFilesOptions, 'streamUrl' | 'playerTracks'> {
  /** Controllers that are given the same object share one worker. */
  assets: Assets;
}

/** Joins the parts for one player: capture → engine → library → display. Both public instances are made of it. */
export class Controller implements Douki {
  /** Why the viewer's latest action on a subtitle file failed, or ''. An `error` event follows each failure. */
  fileProblem = '';
  readonly #options: ControllerOptions;
  readonly #assets: Assets;
  readonly #events = new Emitter();
  readonly #settings: Settings;
  readonly #engine: EngineClient;
  readonly #library: Library;
  readonly #sharedLines: SharedLines;
  readonly #files: LateFiles;
  #video?: HTMLVideoElement;
  #drops?: AbortController;
  #capture?: Capture;
  #display?: Display;
  /** The library's matches, and those together with the subtitle file's. */
  #found: readonly Match[] = [];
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
      onFound: (update) => this.#library.update(update),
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
    this.#files = new LateFiles({
      ...options,
      assets: this.#assets,
      engine: this.#engine,
      video: () => this.#video,
      onChange: this.#refresh,
      onError: (error) => this.#report(toDoukiError(error)),
    });
    this.setVideo(video);
    void this.load(options.syncUrl ?? []);
    void this.#files.add(toSubtitleSources(options.subtitles ?? [])).then((errors) => errors.forEach(this.#report));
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

  get lines(): readonly SubtitleLine[] {
    return this.#shownFile()?.lines ?? [];
  }

  /** The index in `lines` of the one on screen, or else of the nearest. */
  get currentLine(): number {
    return this.#shownFile()?.lineAt((this.#video?.currentTime ?? 0) - this.#state.delay) ?? -1;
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

  async addSubtitles(source: SubtitleSource): Promise<void> {
    const [first, ...others] = await this.#files.add(toSubtitleSources(source), { choose: true });
    others.forEach(this.#report);
    if (first) throw first;
  }

  /** Adds files that the viewer picked or dropped. They are for this video alone, and a failure is an event. */
  async addViewersFiles(sources: readonly (string | Blob)[]): Promise<void> {
    this.fileProblem = '';
    const errors = await this.#files.add(sources, { choose: true, forThisVideo: true });
    if (errors.length < sources.length && !this.#state.enabled) this.setEnabled(true);
    errors.forEach(this.#reportToViewer);
  }

  /** For what the viewer asked of a subtitle file, which no caller waits for. */
  attempt(task: Promise<unknown>): void {
    this.fileProblem = '';
    task.catch(this.#reportToViewer);
  }

  saveSection(): void {
    this.attempt(this.exportSection().then((bytes) => this.#video && saveFile(bytes, sectionFileName(this.#video))));
  }

  removeSubtitles(name?: string): void {
    check(name === undefined || typeof name === 'string', 'the name', 'that of a subtitle file');
    this.fileProblem = '';
    this.#files.loaded?.remove(name);
  }

  async spokenNow(line = this.lines[this.currentLine]): Promise<void> {
    const [files, file, video] = this.#needFile();
    check(Number.isFinite(line?.start), 'the line', 'one of lines');
    if (this.#state.delay) this.nudge(-this.#state.delay);
    await files.anchor(file, line, video.currentTime);
  }

  async exportSection(): Promise<Uint8Array> {
    const [files, file, video] = this.#needFile();
    return files.exportSection(file, delayed(file.matches, this.#state.delay), titleOf(video));
  }

  setEnabled(enabled: boolean): void {
    check(typeof enabled === 'boolean', 'enabled', 'true or false');
    this.#settings.choose({ enabled });
    this.#refresh();
  }

  setLanguage(language: string): void {
    check(typeof language === 'string' && language !== '', 'the language', 'a BCP 47 tag');
    this.#settings.choose({ language });
    this.#files.loaded?.unchoose();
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
    this.#drops?.abort();
    this.#capture?.dispose();
    this.#display?.dispose();
    this.#video = this.#capture = this.#display = undefined;
    if (this.#disposed) return;
    this.#engine.capture({ type: 'reset', count: 0 }, []);
    this.#onSourceChange();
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
    this.#files.dispose();
    this.#engine.dispose();
  }

  #connect(video: HTMLVideoElement): void {
    this.#video = video;
    const { signal } = (this.#drops = new AbortController());
    if (this.#options.drop ?? true) acceptDrops(video, (files) => void this.addViewersFiles(files), signal);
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
        onSourceChange: () => this.#onSourceChange(),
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

  #onSourceChange(): void {
    this.fileProblem = '';
    this.#files.loaded?.restart();
    this.#setMatches([], []);
    this.#refresh();
  }

  #setMatches(matches: Match[], heard: TimeRange[]): void {
    if (!isSame(heard, this.#heard)) this.#events.emit({ type: 'heard', heard: (this.#heard = heard) });
    if (isSame(matches, this.#found)) return;
    this.#found = matches;
    this.#refresh();
  }

  /** Brings the state and the display into line with the matches, the library and the viewer's choices. */
  readonly #refresh = (): void => {
    if (this.#disposed) return;
    const { enabled = this.#options.enabled ?? true, delay = 0 } = this.#settings.choices;
    const { entries } = this.#library;
    const loading = this.#library.loading || this.#files.loading;
    const file = this.#shownFile();
    const files = this.#files.loaded?.files ?? [];
    const all = [...this.#found, ...(file?.matches ?? [])].sort((a, b) => a.start - b.start);
    const hasMoved = !isSame(all, this.#matches);
    // Copies: in Firefox, a userscript may not freeze what a worker's message holds.
    if (hasMoved) this.#matches = Object.freeze(all.map((match) => Object.freeze({ ...match })));
    const preferred = this.#preferredLanguages();
    const matched = this.#matchedEntries();
    const languages = languagesOf([
      ...files.map(({ entry }) => entry),
      ...(matched.length > 0 ? matched : entries.values()),
    ]);
    const language = file?.language ?? pickTrack(languages, preferred)?.language ?? null;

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
    const states = files.map((each) => ({ ...each.state, shown: each === file }));
    const library = { loading, sections: this.#library.size, subtitles: states };
    this.#setState({ ...library, enabled, languages, language, delay, renderer, simplified });
    if (hasMoved) this.#events.emit({ type: 'match', matches: this.#matches });
  };

  #shownFile(): SubtitleFile | undefined {
    return this.#files.loaded?.shown(this.#preferredLanguages());
  }

  #needFile() {
    const [files, file, video] = [this.#files.loaded, this.#shownFile(), this.#video];
    if (!files || !file || !video) throw new DoukiError('not-found', 'no subtitle file has been added to this video');
    return [files, file, video] as const;
  }

  #matchedEntries(): Entry[] {
    const names = new Set(this.#matches.map((match) => match.section));
    const file = this.#shownFile();
    return [...names].flatMap((name) => (name === file?.name ? file.entry : (this.#library.entries.get(name) ?? [])));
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

  readonly #reportToViewer = (thrown: unknown): void => {
    const error = toDoukiError(thrown);
    this.fileProblem = error.message;
    this.#report(error);
  };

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
