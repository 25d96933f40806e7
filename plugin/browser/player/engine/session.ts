import { CaptureDecoder } from '../../capture/capture-decoder.ts';
import type { CaptureMessage } from '../../capture/types.ts';
import type * as landmarks from '../../../core/match/landmarks/landmark-matcher.ts';
import { LibraryMatcher } from '../../../core/match/library-matcher.ts';
import { Files } from './files.ts';
import {
  fromFailure,
  toFailure,
  type Calls,
  type Download,
  type Failure,
  type ImportModule,
  type SessionReply,
  type SessionRequest,
} from './protocol.ts';
import { timeSlices } from './slices.ts';
import type * as subtitles from './subtitles.ts';
import { LateSync } from './sync/late-sync.ts';

/** How long newly heard audio may wait to be searched. Shorter shows a line sooner after a seek, and does more work. */
const SEARCH_DELAY_MS = 60;

/** The engine's side of one player: it decodes what was captured, matches it, and unpacks libraries. */
export class Session {
  readonly #reply: (reply: SessionReply) => void;
  readonly #matcher: LibraryMatcher;
  readonly #decoder: CaptureDecoder;
  readonly #files: Files;
  readonly #calls: Calls;
  readonly #downloads = new Map<number, (outcome: Download | Failure) => void>();
  #nextDownload = 0;
  #carry = 0;
  #resets = 0;
  #searchTimer?: ReturnType<typeof setTimeout>;
  #closed = false;
  /** The last result sent and the last failure reported, so that neither is repeated. */
  #lastResult = '';
  #lastFailure = '';

  constructor(reply: (reply: SessionReply) => void, importModule: ImportModule) {
    this.#reply = reply;
    const matcher = new LibraryMatcher({ loadLandmarks: () => importModule('landmarks') as Promise<typeof landmarks> });
    this.#matcher = matcher;
    const sync = new LateSync(importModule, (error) => this.#report(error));
    const sinks = [matcher, sync];
    this.#decoder = new CaptureDecoder(
      {
        push: (chunk) => this.#change(() => sinks.forEach((sink) => sink.push(chunk))),
        flush: () => this.#change(() => matcher.flush()),
        forget: (range) => this.#change(() => sinks.forEach((sink) => sink.forget(range))),
        reset: () => this.#change(() => sinks.forEach((sink) => sink.reset())),
      },
      (captureReply) => reply({ type: 'capture', reply: captureReply }),
    );
    const files = new Files(matcher, {
      download: (url) => this.#download(url),
      onChange: () => this.#searchSoon(),
      onFound: (update) => reply({ type: 'found', update }),
      onError: (error) => this.#report(error),
    });
    this.#files = files;
    const loadSubtitles = () => importModule('subtitles') as Promise<typeof subtitles>;
    this.#calls = {
      ...sync.calls,
      setFiles: (sources) => files.set(sources),
      addFile: (file, bytes, url) => files.add(file, { bytes, url }),
      readSection: (name) => files.read(name),
      cues: async (script) => (await loadSubtitles()).trackCues(script),
      withoutSharedLines: async (scripts) => (await loadSubtitles()).editSharedLines(scripts),
      exportScript: async (matches, sections) =>
        (await loadSubtitles()).exportScript(matches, sections, { embedFonts: true }),
    };
  }

  receive(request: SessionRequest): void {
    if (request.type === 'capture') this.#hear(request.message);
    if (request.type === 'carry') this.#change(() => (this.#carry = request.seconds));
    if (request.type === 'downloaded') this.#downloads.get(request.id)?.(request.outcome);
    if (request.type === 'call') void this.#answer(request.id, request.method, request.args);
  }

  close(): void {
    this.#closed = true;
    clearTimeout(this.#searchTimer);
    this.#decoder.dispose();
  }

  #hear(message: CaptureMessage): void {
    if (message.type === 'reset') this.#resets++;
    this.#decoder.receive(message);
  }

  async #download(url: string): Promise<Download> {
    const id = this.#nextDownload++;
    const outcome = await new Promise<Download | Failure>((resolve) => {
      this.#downloads.set(id, resolve);
      this.#reply({ type: 'download', id, url });
    });
    this.#downloads.delete(id);
    if ('code' in outcome) throw fromFailure(outcome);
    return outcome;
  }

  async #answer(id: number, method: keyof Calls, args: unknown[]): Promise<void> {
    try {
      const call = this.#calls[method] as (...args: unknown[]) => Promise<unknown>;
      this.#reply({ type: 'result', id, value: await call(...args) });
    } catch (error) {
      this.#reply({ type: 'result', id, failure: toFailure(error) });
    }
  }

  #change(change: () => void): void {
    try {
      change();
    } catch (error) {
      this.#report(error);
    }
    this.#searchSoon();
  }

  #searchSoon(): void {
    if (!this.#closed) this.#searchTimer ??= setTimeout(() => void this.#search(), SEARCH_DELAY_MS);
  }

  async #search(): Promise<void> {
    try {
      const pause = timeSlices();
      // Each added section makes the matcher index the library anew, so the search waits for the last.
      const mayRun = () => !this.#closed && !this.#files.busy;
      while (mayRun() && this.#matcher.work()) await pause();
      if (!mayRun()) return;
      const matches = this.#matcher.matches({ carry: this.#carry });
      const result = { resets: this.#resets, matches, heard: [...this.#matcher.heard] };
      const text = JSON.stringify(result);
      if (text !== this.#lastResult) this.#reply({ type: 'matches', ...result });
      this.#lastResult = text;
      this.#files.lookUp({ ...this.#matcher.heardPeaks, matches });
    } catch (error) {
      this.#report(error);
    } finally {
      this.#searchTimer = undefined;
    }
  }

  #report(error: unknown): void {
    const failure = toFailure(error);
    if (failure.message !== this.#lastFailure) this.#reply({ type: 'failure', failure });
    this.#lastFailure = failure.message;
  }
}
