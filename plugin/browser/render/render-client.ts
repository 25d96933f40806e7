import { DoukiError } from '../../core/util/errors.ts';
import type { CoverageSplit } from '../../core/subtitles/fonts/split-by-coverage.ts';
import type { Assets, BinaryName } from './assets.ts';
import { withRetries } from './retries.ts';
import { spawnWorker } from './spawn-worker.ts';
import type { Layer, Layout, RenderReply, RenderRequest, Subtitles } from './types.ts';

export interface RenderCallbacks {
  onStarted(): void;
  /**
   * No font has the glyphs of the `uncovered` lines, which are left for the caller to draw. Without `lines`, it is not
   * known which lines lack them. Without this callback, they are drawn with boxes.
   */
  onMissingGlyphs?(subtitles: Subtitles, lines?: Required<CoverageSplit>): void;
  /** Called at most once, and nothing is drawn afterwards. */
  onFailed(error: unknown): void;
}

/** The main thread's end of the jassub worker. Draws are coalesced: while it is busy, only the latest is kept. */
export class RenderClient {
  readonly #callbacks: RenderCallbacks;
  readonly #life = new AbortController();
  readonly #ids = new Map<Subtitles, number>();
  #nextId = 0;
  #worker?: Worker;
  #busy = false;
  #pendingDraw?: RenderRequest;

  constructor(canvas: HTMLCanvasElement, assets: Assets, callbacks: RenderCallbacks) {
    this.#callbacks = callbacks;
    this.#start(canvas, assets).catch((error) => this.#fail(error));
  }

  /** Makes these the subtitles that the worker holds, parsed and ready. Only after `onStarted`. */
  setSubtitles(wanted: ReadonlySet<Subtitles>): void {
    for (const [subtitles, id] of this.#ids) {
      if (wanted.has(subtitles)) continue;
      this.#ids.delete(subtitles);
      this.#post({ type: 'remove', id });
    }
    for (const subtitles of wanted) {
      if (this.#ids.has(subtitles)) continue;
      const id = this.#nextId++;
      this.#ids.set(subtitles, id);
      const split = Boolean(this.#callbacks.onMissingGlyphs);
      this.#post({ type: 'add', id, subtitles: { script: subtitles.script, fonts: subtitles.fonts }, split });
    }
  }

  /** Draws each of the held subtitles at its section time. */
  draw(sectionTimes: ReadonlyMap<Subtitles, number>, layout: Layout): void {
    const layers: Layer[] = [];
    for (const [subtitles, sectionTime] of sectionTimes) {
      const id = this.#ids.get(subtitles);
      if (id !== undefined) layers.push({ id, sectionTime });
    }
    this.#pendingDraw = { type: 'draw', layers, layout };
    this.#flushDraw();
  }

  dispose(): void {
    this.#life.abort();
  }

  async #start(canvas: HTMLCanvasElement, assets: Assets): Promise<void> {
    const { signal } = this.#life;
    const { worker, hello } = await spawnWorker<RenderReply>(assets.url('renderer'), signal);
    this.#worker = worker;
    worker.onmessage = ({ data }) => this.#receive(data);
    worker.onerror = (event) => {
      event.preventDefault();
      this.#fail(new Error(event.message));
    };
    if (hello.type !== 'hello') return this.#receive(hello);

    const load = (name: BinaryName) => assets.bytes?.(name) ?? fetchAsset(assets.url(name), signal);
    const [wasm, font] = await Promise.all([load(hello.relaxedSimd ? 'modernWasm' : 'wasm'), load('font')]);
    const offscreen = canvas.transferControlToOffscreen();
    this.#post({ type: 'start', canvas: offscreen, wasm, font }, [offscreen, wasm, font]);
  }

  #receive(reply: RenderReply): void {
    if (this.#life.signal.aborted) return;
    if (reply.type === 'started') this.#callbacks.onStarted();
    if (reply.type === 'failed') this.#fail(new Error(reply.message));
    if (reply.type === 'missing-glyphs') {
      for (const [subtitles, id] of this.#ids)
        if (id === reply.id) this.#callbacks.onMissingGlyphs?.(subtitles, reply.lines);
    }
    if (reply.type === 'drawn') {
      this.#busy = false;
      this.#flushDraw();
    }
  }

  #flushDraw(): void {
    if (this.#busy || !this.#pendingDraw) return;
    this.#busy = true;
    this.#post(this.#pendingDraw);
    this.#pendingDraw = undefined;
  }

  #post(request: RenderRequest, transfer: Transferable[] = []): void {
    this.#worker?.postMessage(request, transfer);
  }

  #fail(error: unknown): void {
    if (this.#life.signal.aborted) return;
    this.dispose();
    this.#callbacks.onFailed(error);
  }
}

async function fetchAsset(url: string, signal: AbortSignal): Promise<ArrayBuffer> {
  try {
    return await withRetries(async () => {
      const response = await fetch(url, { signal });
      if (!response.ok) throw new Error(`HTTP ${response.status}`);
      return response.arrayBuffer();
    }, signal);
  } catch (cause) {
    throw new DoukiError('render-failed', `could not be downloaded (${(cause as Error).message})`, { url, cause });
  }
}
