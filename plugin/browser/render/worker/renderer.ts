import { splitByCoverage } from '../../../core/subtitles/fonts/split-by-coverage.ts';
import type { Layer, Layout, RenderReply, RenderRequest, Subtitles } from '../types.ts';
import { LinePlacer } from '../keep-clear.ts';
import { heap, Libass, type Script } from './libass.ts';
import { Painter } from './painter.ts';

const WASM_HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
/** A module with one function, `(v128) → v128`, whose body is `i32x4.relaxed_trunc_f32x4_s` of its argument. */
const RELAXED_SIMD = [
  WASM_HEADER,
  [1, 6, 1, 0x60, 1, 0x7b, 1, 0x7b],
  [3, 2, 1, 0],
  [10, 9, 1, 7, 0, 0x20, 0, 0xfd, 0x81, 2, 11],
].flat();

/** The worker's end of `RenderClient`. */
export class Renderer {
  readonly #reply: (reply: RenderReply) => void;
  readonly #scripts = new Map<number, Script>();
  readonly #placer = new LinePlacer();
  #libass!: Libass;
  #painter!: Painter;
  /** The layers and layout on the canvas. */
  #painted = '';

  constructor(reply: (reply: RenderReply) => void) {
    this.#reply = reply;
  }

  /** Says whether jassub can run here, before its 2 MB are downloaded. */
  handshake(): Promise<void> {
    return this.#guard(async () => {
      if (!('OffscreenCanvas' in globalThis)) throw new Error('there is no OffscreenCanvas');
      await WebAssembly.compile(Uint8Array.from(WASM_HEADER));
      this.#reply({ type: 'hello', relaxedSimd: WebAssembly.validate(Uint8Array.from(RELAXED_SIMD)) });
    });
  }

  receive(request: RenderRequest): Promise<void> {
    return this.#guard(async () => {
      switch (request.type) {
        case 'start':
          this.#painter = new Painter(request.canvas);
          this.#libass = await Libass.load(request.wasm, request.font);
          return this.#reply({ type: 'started' });
        case 'add':
          return this.#add(request.id, request.subtitles, request.split);
        case 'remove':
          this.#scripts.get(request.id)?.close();
          return void this.#scripts.delete(request.id);
        case 'draw':
          this.#draw(request.layers, request.layout);
          return this.#reply({ type: 'drawn' });
      }
    });
  }

  #add(id: number, { script, fonts }: Subtitles, split: boolean): void {
    const { covered, uncovered } = splitByCoverage(script, fonts);
    if (uncovered && split) this.#reply({ type: 'missing-glyphs', id, lines: { covered, uncovered } });
    this.#scripts.set(id, this.#libass.open({ script: uncovered && !split ? script : covered, fonts }));
    this.#checkGlyphs(id);
  }

  #draw(layers: readonly Layer[], layout: Layout): void {
    const painted = JSON.stringify([layers.map((layer) => layer.id), layout]);
    let changed = painted !== this.#painted;
    this.#painted = painted;

    const sprites = layers.map(({ id, sectionTime }) => {
      const script = this.#scripts.get(id);
      if (script?.render(sectionTime, layout)) changed = true;
      this.#checkGlyphs(id);
      return script?.sprites ?? [];
    });
    if (changed) this.#painter.paint(this.#placer.place(sprites, layout), heap(), layout.width, layout.height);
  }

  /** Catches what the fonts' character maps did not foretell. Call it after each frame of a script. */
  #checkGlyphs(id: number): void {
    if (this.#libass.takeMissingGlyph()) this.#reply({ type: 'missing-glyphs', id });
  }

  async #guard(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.#reply({ type: 'failed', message: error instanceof Error ? error.message : String(error) });
    }
  }
}
