import { useSignal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { TimeRange } from '../../../../core/time/ranges.ts';
import { LEVELS_PER_SECOND } from '../../jobs/types.ts';
import { formatTime } from '../format.ts';
import { IconButton } from '../icon.tsx';
import { shortcutKey } from '../shortcut-key.ts';
import { followPointer, timeAfterKey } from './gestures.ts';
import type { Transport } from './playback.ts';
import type { Viewport } from './viewport.ts';

/** Seconds between the ruler's marks: the first that leaves each label `LABEL_WIDTH` pixels is used. */
const MARK_STEPS = [0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400];
const LABEL_WIDTH = 72;
/** Pixels of wheel travel that zoom by a factor of e. */
const WHEEL_PER_ZOOM = 200;

interface TimelineProps {
  title: string;
  viewport: Viewport;
  playback: Transport;
  levels: Uint8ClampedArray | undefined;
  /** What lies on the waveform. */
  children: ComponentChildren;
  tools?: ComponentChildren;
  footer?: ComponentChildren;
  /** If given, a drag across the waveform selects a range. If not, it scrubs. */
  onSelect?(range: TimeRange): void;
  /** More shortcuts, by lower-case key. They work while the focus is in the timeline. */
  shortcuts?: Record<string, (() => void) | undefined>;
}

export function Timeline(props: TimelineProps) {
  const { viewport, playback, levels, onSelect } = props;
  const lanes = useRef<HTMLDivElement>(null);
  const width = useSignal(0);
  const selection = useSignal<TimeRange | undefined>(undefined);
  const zoom = (factor: number) => viewport.zoom(factor, playback.time.value);

  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => (width.value = entry.contentRect.width));
    if (lanes.current) observer.observe(lanes.current);
    return () => observer.disconnect();
  }, []);
  useEffect(() => playback.time.subscribe((time) => viewport.reveal(time)), [playback, viewport]);

  const onPointerDown = (down: PointerEvent) => {
    const target = down.target as Element;
    const timeOf = ({ clientX }: PointerEvent) => viewport.timeAt(clientX, lanes.current ?? target);
    const from = timeOf(down);
    const isSelecting = onSelect && !target.closest('.ruler');
    followPointer(down, {
      onDrag(event) {
        const to = timeOf(event);
        if (isSelecting) selection.value = { start: Math.min(from, to), end: Math.max(from, to) };
        else playback.seek(to);
      },
      onEnd(wasDragged) {
        if (!wasDragged) playback.seek(from);
        if (selection.value) onSelect?.(selection.value);
        selection.value = undefined;
      },
      onCancel: () => (selection.value = undefined),
    });
  };

  const onWheel = (event: WheelEvent) => {
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey) {
      viewport.zoom(Math.exp(-event.deltaY / WHEEL_PER_ZOOM), viewport.timeAt(event.clientX, event.target as Element));
    } else if (viewport.isZoomed && (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY))) {
      viewport.show(viewport.start + (sideways / width.value) * viewport.span);
    } else return;
    event.preventDefault();
  };

  const onKeyDown = (event: KeyboardEvent) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === ' ' && event.target instanceof HTMLButtonElement) return;
    const shortcuts: TimelineProps['shortcuts'] = {
      ' ': () => playback.toggle(),
      '+': () => zoom(2),
      '=': () => zoom(2),
      '-': () => zoom(1 / 2),
      ...props.shortcuts,
    };
    const run = shortcuts[shortcutKey(event)];
    if (run) event.preventDefault();
    run?.();
  };

  return (
    <section class="card timeline" aria-label={props.title} onKeyDown={onKeyDown}>
      <div class="toolbar">
        <h2>{props.title}</h2>
        {props.tools}
        <div class="zoom">
          <IconButton icon="minus" label="Zoom out" onClick={() => zoom(1 / 2)} />
          <IconButton icon="plus" label="Zoom in" onClick={() => zoom(2)} />
          <IconButton icon="fit" label="Show everything" onClick={() => viewport.show(0, viewport.duration)} />
        </div>
      </div>
      <div class="lanes" ref={lanes} tabIndex={-1} onPointerDown={onPointerDown} onWheel={onWheel}>
        <Ruler viewport={viewport} width={width.value} />
        <Playhead viewport={viewport} playback={playback} />
        <div class={`track ${onSelect ? 'selectable' : ''}`}>
          {levels && width.value > 0 && <Waveform levels={levels} viewport={viewport} width={width.value} />}
          {props.children}
          {selection.value && <div class="selection" style={viewport.place(selection.value)} />}
        </div>
      </div>
      {viewport.isZoomed && (
        <input
          class="scroll"
          type="range"
          aria-label="Scroll the timeline"
          aria-valuetext={formatTime(viewport.start, 0)}
          min={0}
          max={viewport.duration - viewport.span}
          step="any"
          value={viewport.start}
          onInput={(event) => viewport.show(event.currentTarget.valueAsNumber)}
        />
      )}
      {props.footer}
    </section>
  );
}

function Ruler({ viewport, width }: { viewport: Viewport; width: number }) {
  const step = MARK_STEPS.find((seconds) => (seconds / viewport.span) * width >= LABEL_WIDTH) ?? Infinity;
  const first = Math.ceil(viewport.start / step);
  const marks = Array.from({ length: Math.ceil(viewport.end / step) - first }, (_, i) => (first + i) * step);
  return (
    <div class="ruler" aria-hidden="true">
      {marks.map((time) => (
        <span key={time} style={{ left: viewport.left(time) }}>
          {formatTime(time, step < 1 ? 1 : 0)}
        </span>
      ))}
    </div>
  );
}

function Playhead({ viewport, playback }: { viewport: Viewport; playback: Transport }) {
  const time = playback.time.value;
  const onKeyDown = (event: KeyboardEvent) => {
    const next = timeAfterKey(event, time, 1, viewport.duration);
    if (next !== undefined) playback.seek(next);
  };
  return (
    <div
      class="playhead"
      style={{ left: viewport.left(time) }}
      role="slider"
      tabIndex={0}
      aria-label="Playhead"
      aria-valuemin={0}
      aria-valuemax={Math.ceil(viewport.duration)}
      aria-valuenow={Math.round(time)}
      aria-valuetext={formatTime(time, 0)}
      onKeyDown={onKeyDown}
      onFocus={() => viewport.reveal(time)}
    />
  );
}

/** Pixels from one bar to the next. */
const BAR_PITCH = 3;

/** Bars in an SVG, so that they take the colour of the theme and stay sharp at any zoom. */
function Waveform(props: { levels: Uint8ClampedArray; viewport: Viewport; width: number }) {
  const { levels, width } = props;
  const { start, span } = props.viewport;
  const path = useMemo(() => {
    const bars = Math.floor(width / BAR_PITCH);
    const heights = Array.from({ length: bars }, (_, bar) => {
      const [from, to] = [bar, bar + 1].map((i) => Math.floor((start + (span * i) / bars) * LEVELS_PER_SECOND));
      // The mean, because over several seconds the greatest level is the same everywhere.
      const slice = levels.subarray(from, Math.max(to, from + 1));
      return slice.reduce((sum, level) => sum + level, 0) / (slice.length || 1);
    });
    // Near silence is not blown up to full height.
    const tallest = Math.max(16, ...heights);
    return heights
      .map((height, bar) => {
        const half = Math.max(0.5, (46 * height) / tallest);
        return `M${((bar + 0.5) * width) / bars} ${50 - half}v${2 * half}`;
      })
      .join('');
  }, [levels, start, span, width]);
  return (
    <svg class="waveform" viewBox={`0 0 ${width} 100`} preserveAspectRatio="none" aria-hidden="true">
      <path d={path} />
    </svg>
  );
}
