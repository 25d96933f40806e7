import type { TimeRange } from '../../../../core/time/ranges.ts';
import { formatTime, parseTime } from '../format.ts';
import { IconButton } from '../icon.tsx';
import type { Transport } from '../viewer/playback.ts';
import { CheckedInput } from './checked-input.tsx';
import { setOrSay, type SetEdge } from './edges.ts';

/** A start and an end, each typed or taken from the playhead. */
export function RangeInput({ range, playback, set }: { range: TimeRange; playback: Transport; set: SetEdge }) {
  const commit = (edge: keyof TimeRange, text: string) => {
    const time = parseTime(text);
    return time === undefined ? 'Write a time like 1:23.45.' : set(edge, time);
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
            onClick={() => setOrSay(set, edge, playback.time.value)}
          />
        </div>
      ))}
    </div>
  );
}
