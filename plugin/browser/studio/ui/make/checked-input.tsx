import { useSignal } from '@preact/signals';
import { useId, useLayoutEffect } from 'preact/hooks';
import type { TimeRange } from '../../../../core/time/ranges.ts';
import { formatTime, parseTime } from '../format.ts';
import { IconButton } from '../icon.tsx';
import type { Transport } from '../viewer/playback.ts';
import { setOrSay, type SetEdge } from './edges.ts';

/** A text field that is taken on Enter or on leaving it. `onCommit` gives the reason if it refuses the text. */
export function CheckedInput(props: {
  label: string;
  value: string;
  placeholder?: string;
  onCommit(text: string): string | undefined;
}) {
  const id = useId();
  const typed = useSignal<string | undefined>(undefined);
  const refusal = useSignal<string | undefined>(undefined);
  // What was refused must not hide a value that has been set in another way since.
  useLayoutEffect(() => void (refusal.value && (typed.value = refusal.value = undefined)), [props.value]);
  const commit = () => {
    refusal.value = typed.value === undefined ? undefined : props.onCommit(typed.value);
    if (!refusal.value) typed.value = undefined;
  };
  const onKeyDown = ({ key, isComposing }: KeyboardEvent) => {
    if (isComposing) return;
    if (key === 'Escape') typed.value = undefined;
    if (key === 'Escape' || key === 'Enter') commit();
  };
  return (
    <div class="field">
      <label for={id}>{props.label}</label>
      <input
        id={id}
        class="input"
        autocomplete="off"
        spellcheck={false}
        placeholder={props.placeholder}
        value={typed.value ?? props.value}
        aria-invalid={refusal.value !== undefined}
        aria-describedby={refusal.value && `${id}-refusal`}
        onInput={(event) => (typed.value = event.currentTarget.value)}
        onBlur={commit}
        onKeyDown={onKeyDown}
      />
      {refusal.value && (
        <span id={`${id}-refusal`} class="refusal" role="alert">
          {refusal.value}
        </span>
      )}
    </div>
  );
}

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
