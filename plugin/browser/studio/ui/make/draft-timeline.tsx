import { overlaps, type TimeRange } from '../../../../core/time/ranges.ts';
import { drawing } from '../../state/finish.ts';
import { addDraft, chosenDraft, draft, drafts, remove, trim } from '../../state/make.ts';
import { previewTrack } from '../../state/preview.ts';
import type { Draft, Project } from '../../state/project.ts';
import { Icon } from '../icon.tsx';
import { EdgeHandle } from '../viewer/edge-handle.tsx';
import type { Transport } from '../viewer/playback.ts';
import { Timeline } from '../viewer/timeline.tsx';
import type { Viewport } from '../viewer/viewport.ts';
import { setOrSay, setSectionEdge } from './edges.ts';

interface Viewer {
  playback: Transport;
  viewport: Viewport;
}

export function DraftTimeline({ project, playback, viewport }: Viewer & { project: Project }) {
  const add = () => addDraft(playback.time.value);
  const trimToPlayhead = (edge: keyof TimeRange) => setOrSay(setSectionEdge, edge, playback.time.value);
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
  const isChosen = region.id === draft.value?.id;
  return (
    <>
      {overlaps(region, viewport) && (
        <div class={`region ${isChosen ? 'chosen' : ''}`} style={viewport.place(region)} onPointerDown={choose}>
          <span>{region.name}</span>
        </div>
      )}
      <SectionHandles region={region} playback={playback} viewport={viewport} />
    </>
  );
}

export function SectionHandles({ region, playback, viewport }: Viewer & { region: Draft }) {
  return (
    <>
      {(['start', 'end'] as const).map((edge) => (
        <EdgeHandle
          key={edge}
          edge={edge}
          name={region.name}
          time={region[edge]}
          viewport={viewport}
          isChosen={region.id === draft.value?.id}
          onChoose={() => (chosenDraft.value = region.id)}
          onMove={(time) => {
            trim(region.id, edge, time);
            playback.seek(draft.value?.[edge] ?? time);
          }}
        />
      ))}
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
