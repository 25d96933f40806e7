import { signal, useSignal } from '@preact/signals';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import type { ScriptLine } from '../../../../../core/subtitles/edit/lines.ts';
import { visibleText } from '../../../../../core/subtitles/edit/visible-text.ts';
import { deleteLine, layers, showsTags, splitLine, stopTyping, typeText } from '../../../state/lines.ts';
import { draft } from '../../../state/make.ts';
import { formatTime } from '../../format.ts';
import { Icon } from '../../icon.tsx';
import type { Transport } from '../../viewer/playback.ts';
import { setLineEdge } from '../edges.ts';
import { RangeInput } from '../checked-input.tsx';
import { PAST_FADE } from './choose-line.ts';

/** Set to have the form take the focus, with its text selected. */
export const wantsFocus = signal(false);

export function LineForm({ line, playback, onLeave }: { line: ScriptLine; playback: Transport; onLeave(): void }) {
  const id = useId();
  const field = useRef<HTMLTextAreaElement>(null);
  const caret = useRef<number>(undefined);
  const refusal = useSignal('');
  const section = draft.value ?? line;

  useLayoutEffect(() => {
    if (!wantsFocus.value) return;
    field.current?.focus();
    field.current?.select();
    wantsFocus.value = false;
  }, [wantsFocus.value]);

  const onKeyDown = (event: KeyboardEvent) => {
    if (event.isComposing || !(event.key === 'Escape' || (event.key === 'Enter' && !event.shiftKey))) return;
    event.preventDefault();
    onLeave();
  };
  const onBlur = ({ currentTarget }: { currentTarget: HTMLTextAreaElement }) => {
    const { value, selectionStart } = currentTarget;
    caret.current = showsTags.value ? visibleText(value.slice(0, selectionStart)).length : selectionStart;
    stopTyping();
  };

  const play = () => {
    playback.seek(line.start);
    playback.play(line.end);
  };
  const split = () => {
    const time = playback.time.value;
    const isInside = time > line.start + PAST_FADE + 0.01 && time < line.end;
    const isSplit = splitLine({ caret: caret.current, time: isInside ? time : undefined });
    refusal.value = isSplit ? '' : 'This line is too short to split.';
    caret.current = undefined;
  };

  return (
    <div class="line-form">
      <div class="field">
        <div class="field-head">
          <label for={id}>Text</label>
          {layers.value.length > 1 && <span class="hint">Changes all {layers.value.length} of its layers</span>}
        </div>
        <textarea
          id={id}
          ref={field}
          class={`input ${showsTags.value ? 'tagged' : ''}`}
          rows={2}
          dir="auto"
          spellcheck={!showsTags.value}
          value={showsTags.value ? line.text : visibleText(line.text)}
          onInput={(event) => typeText(event.currentTarget.value)}
          onKeyDown={onKeyDown}
          onBlur={onBlur}
        />
      </div>
      <RangeInput range={line} playback={playback} set={setLineEdge} />
      {(line.start < section.start || line.end > section.end) && (
        <p class="hint">
          The section keeps it from {formatTime(Math.max(line.start, section.start))} to{' '}
          {formatTime(Math.min(line.end, section.end))}.
        </p>
      )}
      <div class="actions">
        <button type="button" class="button small" onClick={play}>
          <Icon name="play" /> Play line
        </button>
        <button type="button" class="button small" title="At the text cursor and the playhead" onClick={split}>
          <Icon name="split" /> Split
        </button>
        <button type="button" class="button small" onClick={() => (deleteLine(), onLeave())}>
          <Icon name="trash" /> Delete
        </button>
      </div>
      {refusal.value && (
        <p class="refusal hint" role="alert">
          {refusal.value}
        </p>
      )}
    </div>
  );
}
