import type { TimeRange } from '../../../../core/time/ranges.ts';
import { formatTime, parseTime } from '../format.ts';
import { IconButton } from '../icon.tsx';
import type { Transport } from '../viewer/playback.ts';
import { CheckedInput } from './checked-input.tsx';

/** A start and an end, each typed or taken from the playhead. `refuse` says why a typed time will not do. */
export function RangeInput(props: {
  range: TimeRange;
  playback: Transport;
  onMove(edge: keyof TimeRange, time: number): void;
  refuse?(edge: keyof TimeRange, time: number): string | undefined;
}) {
  const { range, playback, onMove, refuse } = props;
  const commit = (edge: keyof TimeRange, text: string) => {
    const time = parseTime(text);
    if (time === undefined) return 'Write a time like 1:23.45.';
    const refusal = refuse?.(edge, time);
    if (!refusal) onMove(edge, time);
    return refusal;
  };
  return (
    <div class="pair">
      {(['start', 'end'] as const).map((edge) => (
        <div key={edge} class="edge">
          <CheckedInput
            label={edge === 'start' ? 'Start' : 'End'}
            value={formatTime(range[edge])}
            onCommit={(text) => commit(edge, text)}
          />
          <IconButton
            icon="marker"
            label={`Move the ${edge} to the playhead`}
            onClick={() => onMove(edge, playback.time.value)}
          />
        </div>
      ))}
    </div>
  );
}
