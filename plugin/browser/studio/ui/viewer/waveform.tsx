import { useMemo } from 'preact/hooks';
import { LEVELS_PER_SECOND } from '../../jobs/types.ts';
import type { Viewport } from './viewport.ts';

/** Pixels from one bar to the next. */
const BAR_PITCH = 3;

/** Bars in an SVG, so that they take the colour of the theme and stay sharp at any zoom. */
export function Waveform(props: { levels: Uint8ClampedArray; viewport: Viewport; width: number }) {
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
