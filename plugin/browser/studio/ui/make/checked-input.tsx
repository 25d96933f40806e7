import { useSignal } from '@preact/signals';
import { useId, useLayoutEffect } from 'preact/hooks';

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
