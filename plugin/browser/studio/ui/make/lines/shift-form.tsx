import { useSignal } from '@preact/signals';
import { line, lines, linesToShift, shiftLines } from '../../../state/lines.ts';
import type { Transport } from '../../viewer/playback.ts';
import { CheckedInput } from '../checked-input.tsx';
import { parseTime } from '../../format.ts';

/** Seconds that one press moves the lines. */
const NUDGE = 0.1;

/** Moves every line at once: by a number of seconds, by nudges, or so that one of them starts at the playhead. */
export function ShiftForm({ playback, isOwnTrack }: { playback: Transport; isOwnTrack: boolean }) {
  const [total, inSection] = [true, false].map((isWhole) => linesToShift(isWhole).length);
  // A track that other sections may share stays as it is for them.
  const isWholeTrack = useSignal(isOwnTrack || !inSection);
  const remark = useSignal<string | undefined>(undefined);
  const shift = (seconds: number) =>
    void (remark.value = shiftLines(seconds, isWholeTrack.value || total === inSection));
  const typed = (text: string) => {
    const [, sign, time] = /^\s*([-−+]?)(.*?)\s*s?\s*$/.exec(text) ?? [];
    const seconds = parseTime(time.replace(/^[.,]/, '0.') || '0');
    if (seconds === undefined) return 'Write seconds, like 1.5 or -0.25.';
    return shift(sign && sign !== '+' ? -seconds : seconds);
  };
  const anchor = line.value ?? lines.value.at(0) ?? linesToShift(isWholeTrack.value).at(0);
  return (
    <div class="shift-form" role="group" aria-label="Shift all lines">
      <div class="shift-steps">
        <CheckedInput label="Seconds to add" value="" placeholder="1.5 or -0.25" onCommit={typed} />
        <button type="button" class="button" data-repeats onClick={() => shift(-NUDGE)}>
          {NUDGE} s earlier
        </button>
        <button type="button" class="button" data-repeats onClick={() => shift(NUDGE)}>
          {NUDGE} s later
        </button>
      </div>
      <button
        type="button"
        class="button small"
        disabled={!anchor}
        onClick={() => anchor && shift(playback.time.value - anchor.start)}
      >
        Bring the {line.value ? 'chosen' : 'first'} line to the playhead
      </button>
      {total > inSection && (
        <label class="hint">
          <input
            type="checkbox"
            checked={isWholeTrack.value}
            onChange={() => (isWholeTrack.value = !isWholeTrack.value)}
          />{' '}
          Also the {total - inSection} outside this section
        </label>
      )}
      {remark.value && (
        <p class="refusal hint" role="alert">
          {remark.value}
        </p>
      )}
    </div>
  );
}
