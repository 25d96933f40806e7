import type { Font } from '../../../core/format/types.ts';
import { rankFaces, readFaces, type Face } from '../../../core/subtitles/fonts/font-file.ts';
import type { StyledRun } from '../../../core/subtitles/styled-cues.ts';

export interface FontCallbacks {
  onFontLoad(): void;
  onFontError(error: unknown): void;
}

/** What the overlay falls back on, or its twins, and then whichever of the system's fonts has the glyph. */
const FALLBACK = '"Liberation Sans", Arial, sans-serif';
/** The size at which a font is measured. Browsers round its ascent and descent to whole pixels. */
const MEASURED_PX = 200;

/** Lends sections' fonts to the page. One that is made from bytes is no download, so `font-src` has no say in it. */
export class PageFonts {
  readonly #page: Document;
  readonly #callbacks: FontCallbacks;
  readonly #ruler: CanvasRenderingContext2D | null;
  readonly #faces = new Map<Font, Face[]>();
  readonly #added = new Map<Face, { family: string; font: FontFace }>();
  #disposed = false;

  constructor(page: Document, callbacks: FontCallbacks) {
    this.#page = page;
    this.#callbacks = callbacks;
    this.#ruler = page.createElement('canvas').getContext('2d');
  }

  /** The CSS `font` of a run, `height` pixels from ascender to descender. The browser falls back glyph by glyph. */
  fontOf(run: StyledRun, fonts: readonly Font[], height: number): string {
    const faces = fonts.flatMap((font) => this.#facesOf(font));
    const familiesOf = (some: Face[]) => some.flatMap((face) => this.#added.get(face)?.family ?? []);
    const named = `"${run.family.replace(/^@|["\\\p{Cc}]/gu, '')}"`;
    const families = [...familiesOf(rankFaces(faces, run)), named, FALLBACK, ...familiesOf(faces)].join();
    const at = (size: number) => `${run.italic ? 'italic' : ''} ${Math.min(run.weight, 1000)} ${size}px`;

    if (this.#ruler) this.#ruler.font = `${at(MEASURED_PX)} ${families}`;
    const metrics = this.#ruler?.measureText('');
    const cell = (metrics && metrics.fontBoundingBoxAscent + metrics.fontBoundingBoxDescent) || MEASURED_PX;
    return `${at((height * MEASURED_PX) / cell)}/${height}px ${families}`;
  }

  dispose(): void {
    this.#disposed = true;
    for (const { font } of this.#added.values()) this.#page.fonts.delete(font);
  }

  #facesOf(file: Font): Face[] {
    if (!this.#faces.has(file)) {
      this.#faces.set(file, []);
      this.#add(file).catch((cause: Error) => {
        const message = `the font ${file.name} cannot be used (${cause.message}), so another stands in`;
        this.#callbacks.onFontError(new Error(message, { cause }));
      });
    }
    return this.#faces.get(file) ?? [];
  }

  /** A browser takes only the first face of a collection. */
  async #add(file: Font): Promise<void> {
    const [face] = readFaces(file);
    // A name of our own, so that neither the page's text nor another section's subset of the font is touched.
    const family = `douki-${Math.random().toString(36).slice(2)}`;
    const descriptors = { weight: String(face.weight), style: face.italic ? 'italic' : 'normal' };
    const font = await new FontFace(family, file.data as Uint8Array<ArrayBuffer>, descriptors).load();
    if (this.#disposed) return;
    this.#page.fonts.add(font);
    this.#added.set(face, { family, font });
    this.#faces.set(file, [face]);
    this.#callbacks.onFontLoad();
  }
}
