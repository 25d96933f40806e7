import { useSignal } from '@preact/signals';
import { overlaps, type TimeRange } from '../../../../../core/time/ranges.ts';
import type { ScriptLine } from '../../../../../core/subtitles/edit/lines.ts';
import { wordsOf } from '../../../../../core/subtitles/edit/layers.ts';
import { chosenLine } from '../../../state/document.ts';
import { deleteLine, line, lines, moved, retimeLine, tool } from '../../../state/lines.ts';
import type { Draft, Project } from '../../../state/project.ts';
import { EdgeHandle } from '../../viewer/edge-handle.tsx';
import { followPointer } from '../../viewer/gestures.ts';
import type { Transport } from '../../viewer/playback.ts';
import { Timeline } from '../../viewer/timeline.tsx';
import type { Viewport } from '../../viewer/viewport.ts';
import { SectionHandles } from '../draft-timeline.tsx';
import { setLineEdge, setOrSay, setSectionEdge } from '../edges.ts';
import { chooseLine } from './choose-line.ts';
import { addAndType } from './lines-panel.tsx';

/** Lines that are shown at once lie in this many rows. Further ones share the last. */
const ROWS = 2;
/** Lines drawn at most. More would be too narrow to take hold of, and slow. */
const MAX_BLOCKS = 400;

interface Viewer {
  playback: Transport;
  viewport: Viewport;
}

export function LineTimeline({ project, draft, playback, viewport }: Viewer & { project: Project; draft: Draft }) {
  const isEditing = tool.value === 'lines';
  const isTrimming = tool.value === 'sections';
  const toPlayhead = (edge: keyof TimeRange) =>
    setOrSay(isEditing ? setLineEdge : setSectionEdge, edge, playback.time.value);
  const edgeKeys = { i: () => toPlayhead('start'), o: () => toPlayhead('end') };
  const editing = {
    shortcuts: {
      n: () => addAndType(playback.time.value),
      ...edgeKeys,
      delete: deleteLine,
    },
    onSelect: ({ start, end }: TimeRange) => addAndType(start, end - start),
    footer: (
      <p class="hint keys">
        Drag a line or its edges, or across the waveform to add one.{' '}
        <span class="keyboard-only">
          <kbd>Space</kbd> play · <kbd>N</kbd> new · <kbd>I</kbd> <kbd>O</kbd> start and end here
        </span>
      </p>
    ),
  };
  return (
    <Timeline
      title="Timeline"
      viewport={viewport}
      playback={playback}
      levels={project.waveform}
      {...(isEditing && editing)}
      {...(isTrimming && { shortcuts: edgeKeys })}
    >
      <div class="outside" style={viewport.place({ start: 0, end: draft.start })} />
      <div class="outside" style={viewport.place({ start: draft.end, end: viewport.duration })} />
      <Blocks playback={playback} viewport={viewport} isEditing={isEditing} />
      {isTrimming && <SectionHandles region={draft} playback={playback} viewport={viewport} />}
    </Timeline>
  );
}

function Blocks({ playback, viewport, isEditing }: Viewer & { isEditing: boolean }) {
  /** Where the chosen line is while it is dragged. The script changes once, at the end. */
  const dragged = useSignal<TimeRange | undefined>(undefined);
  const chosen = isEditing ? line.value : undefined;
  const release = () => {
    if (dragged.value) retimeLine(dragged.value);
    dragged.value = undefined;
  };
  const onPointerDown = (down: PointerEvent, pressed: ScriptLine) => {
    const block = down.currentTarget as Element;
    const grip = viewport.timeAt(down.clientX, block) - pressed.start;
    chosenLine.value = pressed.source.number;
    followPointer(down, {
      onDrag: ({ clientX }) => (dragged.value = moved(pressed, 'whole', viewport.timeAt(clientX, block) - grip)),
      onEnd: (wasDragged) => (wasDragged ? release() : chooseLine(pressed, playback)),
      onCancel: () => (dragged.value = undefined),
    });
  };

  const rowEnds = Array<number>(ROWS - 1).fill(0);
  const blocks = lines.value.flatMap((each) => {
    const free = rowEnds.findIndex((end) => end <= each.start);
    if (free >= 0) rowEnds[free] = each.end;
    return overlaps(each, viewport) ? { each, row: free < 0 ? ROWS - 1 : free } : [];
  });
  const stride = Math.ceil(blocks.length / MAX_BLOCKS);
  const range = dragged.value ?? chosen;
  return (
    <div class="line-blocks">
      {range && overlaps(range, viewport) && <div class="selection" style={viewport.place(range)} />}
      {blocks
        .filter(({ each }, i) => each === chosen || i % stride === 0)
        .map(({ each, row }) => (
          <div
            key={each.source.number}
            class={`line-block ${each === chosen ? 'chosen' : ''} ${isEditing ? 'movable' : ''}`}
            style={{ ...viewport.place((each === chosen && range) || each), '--row': row }}
            aria-hidden="true"
            onPointerDown={isEditing ? (down) => onPointerDown(down, each) : undefined}
          >
            <span>{wordsOf(each)}</span>
          </div>
        ))}
      {chosen &&
        range &&
        (['start', 'end'] as const).map((edge) => (
          <EdgeHandle
            key={edge}
            edge={edge}
            name="the line"
            time={range[edge]}
            viewport={viewport}
            isChosen
            onMove={(time) => (dragged.value = moved(chosen, edge, time))}
            onRelease={release}
          />
        ))}
    </div>
  );
}
