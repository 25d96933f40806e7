// What the main thread loads only for a bare subtitle file.
import { DoukiError } from '../../../core/util/errors.ts';
import { fileNameOf, stemOf } from '../../../core/util/file-names.ts';
import { pickTrack } from '../../../core/subtitles/language.ts';
import { checkLimit, MAX_BYTES } from '../../../core/subtitles/limits.ts';
import type { Match } from '../../../core/match/types.ts';
import type { EngineClient } from '../engine/client.ts';
import type { Download } from '../engine/protocol.ts';
import type { SettingsStorage, SubtitleLine } from '../types.ts';
import { isSameVideo, Memory, type VideoIdentity } from './memory.ts';
import { PageTracks, type PageTracksOptions } from './page-tracks.ts';
import { SubtitleFile } from './subtitle-file.ts';

/** How often the engine is told where the playhead is. It searches only when it has heard enough that is new. */
const FOLLOW_MS = 250;

export interface SubtitleFilesOptions extends PageTracksOptions {
  engine: EngineClient;
  storage?: SettingsStorage | null;
  video(): HTMLVideoElement | undefined;
  /** The URL of a stream, which the element itself knows only as a `blob:`. */
  streamUrl?(): string | null | undefined;
  download(url: string): Promise<Download>;
  onChange(): void;
  onError(error: unknown): void;
}

/** One player's subtitle files: it has the engine read and place them, remembers the result, and picks one to show. */
export class SubtitleFiles {
  readonly #options: SubtitleFilesOptions;
  readonly #memory: Memory;
  /** The latest comes first. */
  #files: SubtitleFile[] = [];
  #nextId = 0;
  /** The file that was last added by itself, which shows whatever its language until another is chosen. */
  #chosen?: SubtitleFile;
  /** What belongs to the current source, once it has metadata. */
  #source?: { identity: VideoIdentity; tracks: PageTracks };
  #timer?: ReturnType<typeof setTimeout>;
  #lastFailure = '';
  #disposed = false;

  constructor(options: SubtitleFilesOptions) {
    this.#options = options;
    this.#memory = new Memory(options.storage);
  }

  /** The files that are for this video. */
  get files(): SubtitleFile[] {
    const identity = this.#source?.identity;
    return this.#files.filter(({ onlyFor }) => !onlyFor || (identity && isSameVideo(onlyFor, identity)));
  }

  /** The one file that shows: in the viewer's language, and of several such, the latest dialogue that may fit. */
  shown(preferred: readonly string[]): SubtitleFile | undefined {
    const { files } = this;
    if (this.#chosen && files.includes(this.#chosen)) return this.#chosen;
    const isRefused = ({ state }: SubtitleFile) => Number(!state.by && state.status === 'does-not-fit');
    const ranked = files.toSorted(
      (a, b) => isRefused(a) - isRefused(b) || a.rank - b.rank || Number(!a.state.by) - Number(!b.state.by),
    );
    return pickTrack(ranked, preferred);
  }

  /** Adds every file that can be read, the first of them foremost. Resolves with the failures of the others. */
  async add(sources: readonly (string | Blob)[], { choose = false, forThisVideo = false } = {}): Promise<unknown[]> {
    const outcomes = await Promise.allSettled(sources.map((source) => this.#read(source)));
    if (this.#disposed) return [];
    this.#noticeSource();
    const read = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? [outcome.value] : []));
    const added = read.flatMap(({ id, name, content }, i) => {
      for (const old of this.#files) if (old.name === name && old.script === content.script) this.#drop(old);
      const file = new SubtitleFile(id, this.#unique(name), content);
      if (forThisVideo) file.onlyFor = this.#source?.identity;
      if (this.#source) file.restart(this.#memory.recall(this.#source.identity, file.hash));
      this.#files.splice(i, 0, file);
      return file;
    });
    if (choose && added.length > 0) this.#chosen = added.length === 1 ? added[0] : undefined;
    this.#options.onChange();
    void this.#follow();
    return outcomes.flatMap((outcome) => (outcome.status === 'rejected' ? [outcome.reason] : []));
  }

  /** Without a name, it removes them all. */
  remove(name?: string): void {
    for (const file of this.#files) if (name === undefined || file.name === name) this.#drop(file);
    this.#options.onChange();
  }

  /** The viewer has picked a language, which now decides what shows. */
  unchoose(): void {
    this.#chosen = undefined;
  }

  async anchor(file: SubtitleFile, { start }: SubtitleLine, mediaTime: number): Promise<void> {
    await this.#options.engine.call('anchorSubtitles', file.id, { sectionTime: start, mediaTime });
    await this.#follow();
  }

  exportSection({ name, language, script }: SubtitleFile, matches: Match[], file: string): Promise<Uint8Array> {
    const request = { name: stemOf(name), language, script, matches, file };
    return this.#options.engine.call('exportSection', request);
  }

  /** The element has another source, or none. */
  restart(): void {
    this.#source?.tracks.dispose();
    this.#source = undefined;
    for (const file of this.#files) file.restart();
  }

  dispose(): void {
    this.#disposed = true;
    clearTimeout(this.#timer);
    this.#files = [];
    this.restart();
  }

  async #read(source: string | Blob) {
    const id = this.#nextId++;
    const isUrl = typeof source === 'string';
    const named = isUrl ? !/^(blob|data):/.test(source) && source : (source as File).name;
    if (!isUrl) checkLimit(source.size, MAX_BYTES, 'bytes');
    const bytes = isUrl ? (await this.#options.download(source)).bytes : await bytesOf(source, named || undefined);
    const content = await this.#options.engine.call('addSubtitles', id, bytes, named || 'subtitles');
    return { id, content, name: (named && fileNameOf(named)) || `subtitles.${content.format}` };
  }

  #unique(name: string): string {
    let unique = name;
    for (let n = 2; this.#files.some((file) => file.name === unique); n++) unique = `${name} (${n})`;
    return unique;
  }

  #drop(file: SubtitleFile): void {
    this.#files = this.#files.filter((other) => other !== file);
    this.#options.engine.call('removeSubtitles', file.id).catch(this.#options.onError);
  }

  /** Recalls what is known of a source as soon as it can be told from others. Returns whether that was now. */
  #noticeSource(): boolean {
    const video = this.#options.video();
    if (this.#source || !video?.duration) return false;
    const identity = { address: addressOf(video, this.#options.streamUrl?.()), duration: video.duration };
    this.#source = { identity, tracks: new PageTracks(video, this.#options) };
    for (const file of this.#files) file.restart(this.#memory.recall(identity, file.hash));
    return true;
  }

  async #follow(): Promise<void> {
    clearTimeout(this.#timer);
    try {
      if (this.#noticeSource()) this.#options.onChange();
      await this.#place();
    } catch (error) {
      if (String(error) !== this.#lastFailure) this.#options.onError(error);
      this.#lastFailure = String(error);
    }
    clearTimeout(this.#timer);
    if (this.#files.length > 0) this.#timer = setTimeout(() => void this.#follow(), FOLLOW_MS);
    else this.#source?.tracks.dispose();
  }

  async #place(): Promise<void> {
    const [video, source] = [this.#options.video(), this.#source];
    if (!video || !source || this.files.length === 0) return;
    const reference = source.tracks.takeUpdate();
    const { currentTime: playhead, duration } = video;
    const progress = { playhead, duration, reference };
    const alignments = await this.#options.engine.call('placeSubtitles', progress);
    if (source !== this.#source) return;
    const changed = [...alignments].filter(([id, alignment]) =>
      this.files.find((file) => file.id === id)?.place(alignment, this.#memory, source.identity),
    );
    if (changed.length > 0) this.#options.onChange();
  }
}

async function bytesOf(blob: Blob, name?: string): Promise<Uint8Array> {
  try {
    // A copy: in Firefox the buffer is the page's, and a userscript may not slice a view of it.
    const bytes = new Uint8Array(blob.size);
    bytes.set(new Uint8Array(await blob.arrayBuffer()));
    return bytes;
  } catch (cause) {
    throw new DoukiError('io', 'the file cannot be read: it may be a folder, or have moved', { url: name, cause });
  }
}

/** A media URL's query is left out, since it often holds a token for one visit. A page's often names the episode. */
function addressOf({ currentSrc, ownerDocument }: HTMLVideoElement, streamUrl?: string | null): string {
  const url = [currentSrc, streamUrl].find((each) => each && !/^(blob|data):/.test(each));
  return url ? url.split(/[?#]/)[0] : ownerDocument.URL.split('#')[0];
}
