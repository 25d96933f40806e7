// Everything is set through the CSSOM and `textContent`, which no Content Security Policy or Trusted Types forbids.
import type { StyledRun } from '../../../core/subtitles/styled-cues.ts';
import type { Cue } from '../types.ts';

/** Pixels. Chosen, not measured: a script for a cinema screen would be unreadable on a phone at its own scale. */
const MIN_SIZE = 14;
/** The thinnest outline, as a share of the text's size. Shadows, boxes and glows are not drawn, so it does their job. */
const MIN_OUTLINE = 0.04;
/** An outline is a ring of this many shadows, as `text-stroke` has spikes at corners. Fewer make a thick one lumpy. */
const OUTLINE_SHADOWS = 16;

const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;

/** One cue as an element: its outline, and over that its fill, which a karaoke sweep clips a gradient to. */
export class Line {
  readonly element: HTMLElement;
  readonly #cue: Cue;
  readonly #syllables: { run: StyledRun; span: HTMLElement; progress?: number }[] = [];

  /** `scale` is the height in pixels that the cue's lengths are shares of. */
  constructor(page: Document, cue: Cue, scale: number, fontOf: (run: StyledRun, height: number) => string) {
    const add = (parent: Element | null, tag: string, style: Partial<CSSStyleDeclaration>) => {
      const element = page.createElement(tag);
      Object.assign(element.style, style);
      parent?.append(element);
      return element;
    };
    this.#cue = cue;
    this.element = add(null, 'div', {
      position: 'absolute',
      left: '0',
      top: '0',
      width: 'max-content',
      font: '0/0 a',
      direction: 'ltr',
      whiteSpace: 'pre-line',
      overflowWrap: 'anywhere',
      textWrap: 'balance',
      textAlign: ['left', 'center', 'right'][cue.origin.x * 2],
      forcedColorAdjust: 'none',
    });
    const outlines = add(this.element, 'div', { position: 'absolute', inset: '0', unicodeBidi: 'plaintext' });
    const fills = add(this.element, 'div', { position: 'relative', unicodeBidi: 'plaintext' });
    outlines.setAttribute('aria-hidden', 'true');

    for (const run of cue.runs) {
      const size = Math.max(MIN_SIZE, run.size * scale);
      const font = fontOf(run, size);
      const textDecoration = run.underline ? 'underline' : '';
      const textShadow = outlineOf(run, Math.max(run.outline * scale, MIN_OUTLINE * size, 1));
      add(outlines, 'span', { font, textDecoration, textShadow, color: 'transparent' }).textContent = run.text;
      const span = add(fills, 'span', { font, textDecoration, color: run.color });
      span.textContent = run.text;
      if (run.sung) this.#syllables.push({ run, span });
    }
  }

  /** Fades and sweeps it to this section time. */
  seek(time: number): void {
    const { start, end, fade } = this.#cue;
    const share = (elapsed: number, duration: number) => (elapsed >= duration ? 1 : Math.max(0, elapsed / duration));
    this.element.style.opacity = String(Math.min(share(time - start, fade[0]), share(end - time, fade[1])));

    for (const syllable of this.#syllables) {
      const { text, color, unsungColor, sung: [from, to] = [0, 0] } = syllable.run;
      const progress = share(time - from, to - from);
      if (progress === syllable.progress) continue;
      syllable.progress = progress;
      const sweeping = progress > 0 && progress < 1;
      const [side, edge] = [RIGHT_TO_LEFT.test(text) ? 'left' : 'right', `${100 * progress}%`];
      Object.assign(syllable.span.style, {
        color: sweeping ? 'transparent' : progress ? color : unsungColor,
        backgroundImage: sweeping ? `linear-gradient(to ${side}, ${color} ${edge}, ${unsungColor} ${edge})` : '',
        webkitBackgroundClip: 'text',
      });
    }
  }
}

function outlineOf(run: StyledRun, width: number): string {
  const color = run.outline > 0 ? run.outlineColor : contrastTo(run.color);
  const ring = Array.from({ length: OUTLINE_SHADOWS }, (_, index) => {
    const angle = (2 * Math.PI * index) / OUTLINE_SHADOWS;
    return `${(width * Math.cos(angle)).toFixed(2)}px ${(width * Math.sin(angle)).toFixed(2)}px ${color}`;
  });
  return ring.join();
}

/** Black or white, by the colour's luma in BT.601. */
function contrastTo(color: string): string {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  return 0.299 * red + 0.587 * green + 0.114 * blue < 64 ? '#fff' : '#000';
}
