import type { TimeRange } from '../../../../core/time/ranges.ts';
import { formatTime } from '../format.ts';
import { followPointer, timeAfterKey } from './gestures.ts';
import type { Viewport } from './viewport.ts';

/** Seconds that an arrow key moves an edge. */
const NUDGE = 0.1;

interface EdgeHandleProps {
  edge: keyof TimeRange;
  /** What it is an edge of. */
  name: string;
  time: number;
  viewport: Viewport;
  isChosen: boolean;
  onChoose?(): void;
  onMove(time: number): void;
  /** The end of a drag, or of one press of a key. */
  onRelease?(): void;
}

/** The start or end of something on a timeline, moved by dragging or by the arrow keys. */
export function EdgeHandle({ edge, name, time, viewport, isChosen, onChoose, onMove, onRelease }: EdgeHandleProps) {
  const onPointerDown = (down: PointerEvent) => {
    const handle = down.currentTarget as Element;
    const grip = viewport.timeAt(down.clientX, handle) - time;
    onChoose?.();
    followPointer(down, {
      onDrag: ({ clientX }) => onMove(viewport.timeAt(clientX, handle) - grip),
      onEnd: onRelease,
      onCancel: onRelease,
    });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const next = timeAfterKey(event, time, NUDGE, viewport.duration);
    if (next === undefined) return;
    onMove(next);
    onRelease?.();
  };
  const onFocus = () => {
    onChoose?.();
    viewport.reveal(time);
  };
  return (
    <div
      class={`handle ${edge} ${isChosen ? 'chosen' : ''}`}
      style={{ left: viewport.left(time) }}
      role="slider"
      tabIndex={0}
      aria-label={`${edge === 'start' ? 'Start' : 'End'} of ${name}`}
      aria-valuemin={0}
      aria-valuemax={viewport.duration}
      aria-valuenow={time}
      aria-valuetext={formatTime(time)}
      onPointerDown={onPointerDown}
      onKeyDown={onKeyDown}
      onFocus={onFocus}
    />
  );
}
