import type { TimeRange } from '../../../../core/match/types.ts';
import { drawing } from '../../state/finish.ts';
import { addDraft, chosenDraft, draft, drafts, remove, trim } from '../../state/make.ts';
import { previewTrack } from '../../state/preview.ts';
import { overlaps, type Draft, type Project } from '../../state/project.ts';
import { formatTime } from '../format.ts';
import { Icon } from '../icon.tsx';
import { followPointer, timeAfterKey } from '../viewer/gestures.ts';
import type { Playback } from '../viewer/playback.ts';
import { Timeline } from '../viewer/timeline.tsx';
import type { Viewport } from '../viewer/viewport.ts';

/** Seconds that an arrow key moves an edge. */
const TRIM_STEP = 0.1;

interface Viewer {
  playback: Playback;
  viewport: Viewport;
}

export function DraftTimeline({ project, playback, viewport }: Viewer & { project: Project }) {
  const add = () => addDraft(playback.time.value);
  const trimToPlayhead = (edge: keyof TimeRange) => draft.value && trim(draft.value.id, edge, playback.time.value);
  const shortcuts = {
    n: add,
    i: () => trimToPlayhead('start'),
    o: () => trimToPlayhead('end'),
    delete: () => draft.value && remove('drafts', draft.value, draft.value.name),
  };
  const tools = (
    <>
      {drawing.outcome.value.status === 'cancelled' && (
        <button type="button" class="link" onClick={drawing.retry}>
          Draw the waveform
        </button>
      )}
      <button type="button" class="button small" onClick={add}>
        <Icon name="plus" /> Add section
      </button>
    </>
  );
  return (
    <Timeline
      title="Timeline"
      viewport={viewport}
      playback={playback}
      levels={project.waveform}
      tools={tools}
      footer={<Keys />}
      shortcuts={shortcuts}
      onSelect={({ start, end }) => addDraft(start, end)}
    >
      <CueMarks viewport={viewport} />
      {drafts.value.map((draft) => (
        <Region key={draft.id} region={draft} playback={playback} viewport={viewport} />
      ))}
    </Timeline>
  );
}

/** Where the subtitles have lines, along the foot of the waveform. */
function CueMarks({ viewport }: { viewport: Viewport }) {
  const { start, span } = viewport;
  const path = (previewTrack.value?.styles ?? [])
    .flatMap(({ ranges }) => ranges.filter((range) => overlaps(range, viewport)))
    .map((range) => `M${range.start - start} 0H${range.end - start}v1H${range.start - start}z`);
  return (
    <svg class="cue-marks" viewBox={`0 0 ${span} 1`} preserveAspectRatio="none" aria-hidden="true">
      <path d={path.join('')} />
    </svg>
  );
}

function Region({ region, playback, viewport }: Viewer & { region: Draft }) {
  const choose = () => (chosenDraft.value = region.id);
  const classes = `${region.id === draft.value?.id ? 'chosen' : ''}`;
  return (
    <>
      {overlaps(region, viewport) && (
        <div class={`region ${classes}`} style={viewport.place(region)} onPointerDown={choose}>
          <span>{region.name}</span>
        </div>
      )}
      {(['start', 'end'] as const).map((edge) => {
        const time = region[edge];
        const moveTo = (next: number) => {
          trim(region.id, edge, next);
          playback.seek(draft.value?.[edge] ?? next);
        };
        const onPointerDown = (down: PointerEvent) => {
          const handle = down.currentTarget as Element;
          const grip = viewport.timeAt(down.clientX, handle) - time;
          choose();
          followPointer(down, { onDrag: ({ clientX }) => moveTo(viewport.timeAt(clientX, handle) - grip) });
        };
        const onKeyDown = (event: KeyboardEvent) => {
          const next = timeAfterKey(event, time, TRIM_STEP, viewport.duration);
          if (next !== undefined) moveTo(next);
        };
        const onFocus = () => {
          choose();
          viewport.reveal(time);
        };
        return (
          <div
            key={edge}
            class={`handle ${edge} ${classes}`}
            style={{ left: viewport.left(time) }}
            role="slider"
            tabIndex={0}
            aria-label={`${edge === 'start' ? 'Start' : 'End'} of ${region.name}`}
            aria-valuemin={0}
            aria-valuemax={viewport.duration}
            aria-valuenow={time}
            aria-valuetext={formatTime(time)}
            onPointerDown={onPointerDown}
            onKeyDown={onKeyDown}
            onFocus={onFocus}
          />
        );
      })}
    </>
  );
}

function Keys() {
  return (
    <p class="hint keys">
      Drag across the waveform to add a section.{' '}
      <span class="keyboard-only">
        <kbd>Space</kbd> play · <kbd>N</kbd> new · <kbd>I</kbd> <kbd>O</kbd> start and end here · <kbd>←</kbd>{' '}
        <kbd>→</kbd> nudge
      </span>
    </p>
  );
}
