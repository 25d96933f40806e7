import type { TimedCue } from '../../../../core/speech/types.ts';
import { overlaps } from '../../../../core/time/ranges.ts';
import { cues, result, speech } from '../../state/sync.ts';
import { trackName } from '../format.ts';
import type { Playback } from '../viewer/playback.ts';
import { Timeline } from '../viewer/timeline.tsx';
import type { Viewport } from '../viewer/viewport.ts';

/** Seconds across the timeline up to which a line has room for its words, and the most lines that get them. */
const MAX_WORDED_SPAN = 90;
const MAX_WORDED_LINES = 100;

/** The file's lines before and after, on either side of what they were matched to. */
export function SyncTimeline({ playback, viewport }: { playback: Playback; viewport: Viewport }) {
  const { places = [], reference, synced } = result.value ?? {};
  const isLeftOut = (i: number) => synced !== undefined && !places[i];
  const kept = cues.value.filter((_, i) => !isLeftOut(i));
  const leftOut = cues.value.filter((_, i) => isLeftOut(i));
  const placed = cues.value.flatMap((cue, i) => (places[i] ? [{ ...cue, ...places[i] }] : []));
  return (
    <Timeline title="Speech and lines" viewport={viewport} playback={playback} levels={undefined}>
      <div class="sync-lanes" aria-hidden="true">
        <p>Before</p>
        <div class="lane before">
          <Bars kind="own" ranges={kept} viewport={viewport} />
          <Bars kind="left-out" ranges={leftOut} viewport={viewport} />
        </div>
        {reference && (
          <>
            <p>The video’s track: {trackName(reference.track)}</p>
            <div class="lane reference">
              <Bars kind="own" ranges={reference.cues} viewport={viewport} />
            </div>
          </>
        )}
        {(speech.value || !reference) && (
          <>
            <p>Speech</p>
            <div class="lane speech">
              <Bars kind="spoken" ranges={speech.value?.spoken ?? []} viewport={viewport} />
            </div>
          </>
        )}
        <p>After</p>
        <div class="lane after">
          <Bars kind="placed" ranges={placed} viewport={viewport} />
        </div>
      </div>
    </Timeline>
  );
}

/** From afar, a film's thousands of lines are one path. */
function Bars({ kind, ranges, viewport }: { kind: string; ranges: TimedCue[]; viewport: Viewport }) {
  const visible = ranges.filter((range) => overlaps(range, viewport));
  if (viewport.span <= MAX_WORDED_SPAN && visible.length <= MAX_WORDED_LINES) {
    return (
      <div class={`bars ${kind}`}>
        {visible.map((range, i) => (
          <span key={i} style={viewport.place(range)} title={range.text}>
            <bdi>{range.text}</bdi>
          </span>
        ))}
      </div>
    );
  }
  return (
    <svg class={`bars ${kind}`} viewBox={`${viewport.start} 0 ${viewport.span} 1`} preserveAspectRatio="none">
      <path d={visible.map(({ start, end }) => `M${start} 0H${end}V1H${start}z`).join('')} />
    </svg>
  );
}
