// jassub's wasm is driven directly: its `JASSUB` wrapper takes a worker, a canvas and a copy of the wasm for each
// script, and overlapping sections need several scripts on one canvas.
import createModule from 'jassub/dist/wasm/jassub-worker.js';
import { parseTimestamp } from '../../../core/subtitles/timestamp.ts';
import type { Box, Layout, Subtitles } from '../types.ts';
import { Framing } from './framing.ts';

/** The family in the default font's file. */
const DEFAULT_FAMILY = 'liberation sans';
/**
 * Limits of libass's caches for each script: outlines by count, bitmaps in MiB. Chosen, not measured: less makes heavy
 * karaoke rasterise again, and more is memory for every section that is loaded.
 */
const GLYPH_CACHE = 10_000;
const BITMAP_CACHE_MIB = 64;

/** One of libass's output images: a run of glyphs, or their border or shadow, in one colour. */
export interface Sprite extends Box {
  /** Where its coverage bytes start in the wasm heap. */
  address: number;
  stride: number;
  /** `0xRRGGBBTT`, where `TT` is transparency. */
  color: number;
}

/** As much of jassub's compiled class as is used. Each holds a libass library, renderer and track. */
interface Instance {
  addFont(name: string, address: number, size: number): void;
  reloadFonts(): void;
  setMemoryLimits(glyphs: number, bitmapMiB: number): void;
  createTrackMem(script: string): void;
  resizeCanvas(width: number, height: number, videoWidth: number, videoHeight: number): void;
  /** Null if the frame is the same as the last one. */
  rawRender(seconds: number, force: number): Image[] | null;
  quitLibrary(): void;
  delete(): void;
}

type Image = Record<'w' | 'h' | 'dst_x' | 'dst_y' | 'stride' | 'color' | 'bitmap', number>;

interface Module {
  JASSUB: new (width: number, height: number, defaultFamily: string) => Instance;
  _malloc(size: number): number;
}

/** The wasm heap. jassub keeps this view of it up to date as it grows. */
export const heap = () => (globalThis as unknown as { HEAPU8RAW: Uint8Array }).HEAPU8RAW;

/** libass, compiled and ready for scripts. */
export class Libass {
  #module!: Module;
  #defaultFont!: Uint8Array;
  #missingGlyph = false;

  static async load(wasm: ArrayBuffer, defaultFont: ArrayBuffer): Promise<Libass> {
    const libass = new Libass();
    // jassub takes its wasm only through `fetch`. With this in its place, the worker can reach no host at all.
    globalThis.fetch = async () => new Response(wasm, { headers: { 'content-type': 'application/wasm' } });
    const log = (line: string) => libass.#onLog(line);
    libass.#module = (await createModule({ __out: log, __err: log })) as Module;
    libass.#defaultFont = new Uint8Array(defaultFont);
    return libass;
  }

  open({ script, fonts }: Subtitles): Script {
    const instance = new this.#module.JASSUB(1, 1, DEFAULT_FAMILY);
    [...fonts.map((font) => font.data), this.#defaultFont].forEach((data, index) => {
      // jassub frees this copy.
      const address = this.#module._malloc(data.length);
      heap().set(data, address);
      instance.addFont(`font-${index}`, address, data.length);
    });
    instance.setMemoryLimits(GLYPH_CACHE, BITMAP_CACHE_MIB);
    instance.createTrackMem(script);
    instance.reloadFonts();
    warmUp(instance, script);
    return new Script(instance);
  }

  /** Whether a letter had no glyph in any font, since this was last asked. */
  takeMissingGlyph(): boolean {
    const missing = this.#missingGlyph;
    this.#missingGlyph = false;
    return missing;
  }

  #onLog(line: string): void {
    const [, code] = /failed to find any fallback with glyph 0x([0-9a-f]{1,5})\b/i.exec(line) ?? [];
    if (code && /\p{L}/u.test(String.fromCodePoint(parseInt(code, 16)))) this.#missingGlyph = true;
  }
}

/**
 * A first frame compiles libass and opens the fonts, which takes several frames' time. This pays before a line is due.
 */
function warmUp(instance: Instance, script: string): void {
  const start = parseTimestamp(/^Dialogue:[^,]*,([^,]*),/m.exec(script)?.[1] ?? '');
  if (start === undefined) return;
  instance.resizeCanvas(640, 360, 640, 360);
  instance.rawRender(start / 1000 + 0.005, 1);
}

/** libass pads a bitmap on the right to whole tiles, which would push a line that just fits a crop off centre. */
function trimPadding(sprite: Sprite): void {
  const bytes = heap();
  const isBlank = (column: number) => {
    for (let row = 0; row < sprite.height; row++)
      if (bytes[sprite.address + row * sprite.stride + column]) return false;
    return true;
  };
  while (sprite.width > 1 && isBlank(sprite.width - 1)) sprite.width--;
}

/** One parsed script. */
export class Script {
  /** The last frame rendered, in canvas pixels. The sprites' bytes last until the next `render`. */
  sprites: Sprite[] = [];
  readonly #instance: Instance;
  readonly #framing = new Framing();
  #geometry = '';

  constructor(instance: Instance) {
    this.#instance = instance;
  }

  /** Returns whether `sprites` changed. */
  render(sectionTime: number, layout: Layout): boolean {
    const { width, height, videoWidth, videoHeight } = layout;
    const frame = this.#framing.frameFor(layout);
    const geometry = JSON.stringify([frame, width, height, videoWidth, videoHeight]);
    const resized = geometry !== this.#geometry;
    this.#geometry = geometry;
    if (resized) this.#instance.resizeCanvas(frame.width, frame.height, videoWidth, videoHeight);

    // jassub truncates to milliseconds, which would start a cue a frame late where it falls exactly on a frame.
    const images = this.#instance.rawRender(sectionTime + 0.0005, Number(resized));
    if (!images) return resized;
    const sprites = images
      .filter(({ w, h, color }) => w > 0 && h > 0 && (color & 255) !== 255)
      .map(({ dst_x, dst_y, w, h, bitmap, stride, color }) => ({
        x: frame.x + dst_x,
        y: frame.y + dst_y,
        width: w,
        height: h,
        address: bitmap,
        stride,
        color,
      }));
    if (layout.picture.width > width) sprites.forEach(trimPadding);
    if (this.#framing.shrinkFor(sprites, layout)) return this.render(sectionTime, layout);
    this.sprites = this.#framing.spread(sprites, layout);
    return true;
  }

  close(): void {
    this.#instance.quitLibrary();
    this.#instance.delete();
  }
}
