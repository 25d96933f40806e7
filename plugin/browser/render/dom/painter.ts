import { toBands } from '../bands.ts';
import { clearingMoves } from '../keep-clear.ts';
import type { Box, Cue, DomSubtitles, Layout } from '../types.ts';
import { PageFonts, type FontCallbacks } from './fonts.ts';
import { Line } from './line.ts';

/** Lines on screen at once. Chosen, not measured: no one reads more, and an effect made of text can have thousands. */
const MAX_LINES = 48;
/** The share of a row's height, above and below, that holds no ink to speak of. Scripts let rows overlap by as much. */
const LEADING = 0.1;
/** The narrowest that margins may make a line, as a share of the width. */
const MIN_ROOM = 0.25;

interface Active {
  cue: Cue;
  sectionTime: number;
  subtitles: DomSubtitles;
  reserved: boolean;
}

/** Keeps an element's shadow tree, where the page's style sheets do not reach, filled with the lines that are due. */
export class DomPainter {
  readonly #root: ShadowRoot;
  readonly #fonts: PageFonts;
  #lines = new Map<Cue, Line>();
  /** The ink that jassub's lines must keep clear of, on the surface. */
  #boxes: Box[] = [];
  #layout?: Layout;

  constructor(host: HTMLElement, { onFontLoad, onFontError }: FontCallbacks) {
    this.#root = host.attachShadow({ mode: 'open' });
    this.#fonts = new PageFonts(host.ownerDocument, {
      onFontError,
      onFontLoad: () => {
        this.#layout = undefined;
        onFontLoad();
      },
    });
  }

  draw(sectionTimes: ReadonlyMap<DomSubtitles, number>, layout: Layout): void {
    const active = activeIn(sectionTimes);
    const sameLines = active.length === this.#lines.size && active.every(({ cue }) => this.#lines.has(cue));
    if (!sameLines || JSON.stringify(layout) !== JSON.stringify(this.#layout)) this.#layOut(active, layout);
    for (const { cue, sectionTime } of active) this.#lines.get(cue)?.seek(sectionTime);
  }

  /** The viewport boxes that jassub's lines must keep clear of. */
  lineBoxes(): Box[] {
    const host = this.#root.host.getBoundingClientRect();
    const zoom = host.width / (this.#layout?.width ?? 1);
    return this.#boxes.map(({ x, y, width, height }) => ({
      x: host.x + x * zoom,
      y: host.y + y * zoom,
      width: width * zoom,
      height: height * zoom,
    }));
  }

  dispose(): void {
    this.#fonts.dispose();
  }

  #layOut(active: readonly Active[], layout: Layout): void {
    const { picture, width } = layout;
    // Text can wrap here, so a narrow crop shrinks it by less than the width: by the geometric mean.
    const scale = picture.height * Math.sqrt(Math.min(1, width / picture.width));
    const lines = active.map(({ cue, subtitles }) => {
      const page = this.#root.ownerDocument;
      const line = new Line(page, cue, scale, (run, height) => this.#fonts.fontOf(run, subtitles.fonts, height));
      line.element.style.maxWidth = `${100 * Math.min(1, Math.max(MIN_ROOM, cue.room))}%`;
      return line;
    });
    this.#root.replaceChildren(...lines.map(({ element }) => element));
    this.#lines = new Map(active.map(({ cue }, index) => [cue, lines[index]]));
    this.#layout = layout;

    const homes = active.map(({ cue }, index) => homeOf(cue, lines[index].element, scale, layout));
    const moves = clearingMoves(
      homes.flatMap(({ ink }) => toBands([ink])),
      layout,
    );
    // Where nothing had to make way, jassub's lines are as the script has them, and a glow may reach under ours.
    const crowded = moves.some(({ band, y }) => Math.abs(y) > LEADING * (band.bottom - band.top));
    this.#boxes = [];
    for (const [index, { x, y }] of moves.entries()) {
      const { element } = lines[index];
      const { top, ink } = homes[index];
      Object.assign(element.style, { left: `${ink.x + x}px`, top: `${top + y}px` });
      if (active[index].reserved) element.remove();
      else if (crowded) this.#boxes.push({ ...ink, x: ink.x + x, y: ink.y + y });
    }
  }
}

/** The cues that are due, those nearest an edge first: the others make way for them. */
function activeIn(sectionTimes: ReadonlyMap<DomSubtitles, number>): Active[] {
  const active = [...sectionTimes].flatMap(([subtitles, sectionTime]) => {
    const due = (cues: readonly Cue[], reserved: boolean) =>
      cues
        .filter(({ start, end }) => start <= sectionTime && sectionTime < end)
        .map((cue) => ({ cue, sectionTime, subtitles, reserved }));
    const shown = due(subtitles.cues, false);
    return shown.length > 0 ? [...shown, ...due(subtitles.reserved, true)] : [];
  });
  const fromMiddle = ({ cue }: Active) => Math.abs(cue.anchor.y - 0.5);
  return active
    .sort((a, b) => Number(a.cue.positioned) - Number(b.cue.positioned))
    .slice(0, MAX_LINES)
    .sort((a, b) => fromMiddle(b) - fromMiddle(a) || a.cue.start - b.cue.start);
}

/** Where the script puts a line: in the picture if it is positioned, and otherwise by its margins from the view's edges. */
function homeOf({ anchor, origin, positioned, runs }: Cue, element: HTMLElement, scale: number, layout: Layout) {
  const { picture } = layout;
  const { offsetWidth: width, offsetHeight: height } = element;
  const x = positioned ? picture.x + anchor.x * picture.width : anchor.x * layout.width;
  const y = positioned
    ? picture.y + anchor.y * picture.height
    : origin.y * layout.height + (anchor.y - origin.y) * scale;
  const top = Math.round(y - origin.y * height);
  const leading = Math.round(LEADING * Math.min(height, runs[0].size * scale));
  return { top, ink: { x: Math.round(x - origin.x * width), y: top + leading, width, height: height - 2 * leading } };
}
