import { signal } from '@preact/signals';
import type { TimeRange } from '../../../../core/time/ranges.ts';
import { clamp } from '../../state/project.ts';

/** Seconds across the timeline at the closest zoom. */
const MIN_SPAN = 4;

/** The stretch of the media that a timeline shows. */
export class Viewport {
  private readonly range;

  constructor(readonly duration: number) {
    this.range = signal<TimeRange>({ start: 0, end: duration });
  }

  get start(): number {
    return this.range.value.start;
  }

  get end(): number {
    return this.range.value.end;
  }

  get span(): number {
    return this.end - this.start;
  }

  get isZoomed(): boolean {
    return this.span < this.duration - 0.001;
  }

  show(start: number, span = this.span): void {
    const fitted = Math.min(this.duration, Math.max(MIN_SPAN, span));
    const from = clamp(start, 0, this.duration - fitted);
    this.range.value = { start: from, end: from + fitted };
  }

  /** Zooms in by `factor`, keeping `time` where it is on the screen. */
  zoom(factor: number, time: number): void {
    const pivot = time >= this.start && time <= this.end ? time : this.start + this.span / 2;
    const span = clamp(this.span / factor, MIN_SPAN, this.duration);
    this.show(pivot - ((pivot - this.start) * span) / this.span, span);
  }

  /** Scrolls only if `time` is out of sight. */
  reveal(time: number): void {
    if (time < this.start || time > this.end) this.show(time - this.span / 4);
  }

  /** A CSS `left` for a time. */
  left(time: number): string {
    return `${(100 * (time - this.start)) / this.span}%`;
  }

  /** A CSS `left` and `width` for the visible part of a range. */
  place(range: TimeRange): { left: string; width: string } {
    const [start, end] = [range.start, range.end].map((time) => clamp(time, this.start, this.end));
    return { left: this.left(start), width: `${(100 * (end - start)) / this.span}%` };
  }

  /** The time under a pointer, on the timeline that `element` is part of. */
  timeAt(clientX: number, element: Element): number {
    const { left, width } = (element.closest('.lanes') ?? element).getBoundingClientRect();
    return clamp(this.start + ((clientX - left) / width) * this.span, 0, this.duration);
  }
}
