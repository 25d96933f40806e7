import { useSignal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { editLines } from '../../../state/lines.ts';
import * as lyrics from '../../../state/lyrics.ts';
import type { Draft } from '../../../state/project.ts';
import { count } from '../../format.ts';
import { Icon } from '../../icon.tsx';
import { Note } from '../../parts.tsx';
import { shortcutKey } from '../../shortcut-key.ts';
import type { Transport } from '../../viewer/playback.ts';
import { ToolPanel } from '../tool-panel.tsx';
import { Prompter } from './prompter.tsx';

const SPEEDS = [1, 0.75, 0.5];

export function TapPanel({ pass, draft, playback }: { pass: lyrics.Pass; draft: Draft; playback: Transport }) {
  const { unit } = pass;
  const pad = useRef<HTMLButtonElement>(null);
  const speed = useSignal(1);
  const refusal = useSignal('');
  const [started, total, isOpen] = [lyrics.started.value, lyrics.total.value, lyrics.isOpen.value];
  const [isComplete, isPlaying] = [lyrics.isComplete.value, playback.isPlaying.value];

  const runUpTo = (time: number) => playback.seek(Math.max(0, time - lyrics.RUN_UP));
  useLayoutEffect(() => {
    playback.pause();
    runUpTo(pass.from);
    return () => playback.setSpeed(1);
  }, []);

  const play = () => {
    if (playback.time.value >= draft.end) runUpTo(lyrics.taps.value.at(-1)?.time ?? pass.from);
    playback.play(draft.end);
  };
  const tap = (kind: 'start' | 'end', event: Event) => {
    const reason = lyrics.tap(kind, playback.timeOf(event));
    refusal.value = reason ? `Not taken: ${reason}.` : '';
    if (lyrics.isComplete.value) playback.pause();
  };
  const actions = {
    next(event: Event) {
      if (lyrics.isComplete.value) return;
      const hasRunOut = playback.time.value >= draft.end && lyrics.started.value === lyrics.total.value;
      if (!playback.isPlaying.value && !hasRunOut) play();
      else tap(lyrics.started.value < lyrics.total.value ? 'start' : 'end', event);
    },
    end: (event: Event) => lyrics.isOpen.value && tap('end', event),
    back() {
      const taken = lyrics.takeBack();
      refusal.value = '';
      if (!taken) return;
      runUpTo(taken.time);
      play();
    },
    pause: () => (playback.isPlaying.value ? playback.pause() : play()),
  };
  const finish = (event: Event) => {
    // The line that is being sung ends here. A syllable lasts to the end of its line.
    if (unit === 'line') actions.end(event);
    playback.pause();
    playback.seek(pass.from);
    editLines();
  };

  const keys: Record<string, ((event: Event) => unknown) | undefined> = {
    ' ': actions.next,
    e: actions.end,
    backspace: actions.back,
    p: actions.pause,
    escape: finish,
  };
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent) => {
      const target = event.target as Element;
      const isPadKey = target === pad.current && event.key === 'Enter';
      const run = isPadKey ? actions.next : keys[shortcutKey(event)];
      // Space still presses any other control that has been tabbed to.
      const own =
        event.key === ' ' ? 'button:not(.pad), input, select, summary, textarea' : 'input:not([type]), select';
      if (!run || event.ctrlKey || event.metaKey || event.altKey || target.closest(own)) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === 'keydown' && !event.repeat) run(event);
    };
    // A control that was clicked would keep the focus, and take the next Space for itself.
    const onClick = ({ detail, target }: MouseEvent) => {
      if (detail && (target as Element).closest('button, .speeds'))
        setTimeout(() => pad.current?.focus({ preventScroll: true }));
    };
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    addEventListener('keydown', onKey, options);
    // Firefox presses a button when Space comes up, whatever became of its going down.
    addEventListener('keyup', onKey, options);
    addEventListener('click', onClick, options);
    return () => listening.abort();
  }, [draft.end]);

  // A tap counts as the finger lands, but a phone lets sound start only on the click. A screen reader only clicks.
  const hasTapped = useRef(false);
  const onPadDown = (event: PointerEvent) => {
    hasTapped.current = isPlaying && event.button === 0;
    if (hasTapped.current) actions.next(event);
  };
  const padText = () => {
    if (isComplete) return [`Every ${unit} is timed`];
    if (!isPlaying && (started < total || playback.time.value < draft.end))
      return ['Play', `then tap as each ${unit} starts`];
    return started < total ? ['Tap', `as the marked ${unit} starts`] : ['Tap', `as the last ${unit} ends`];
  };
  const [padTitle, padHint] = padText();
  return (
    <ToolPanel title={`Tap the ${unit}s`} subject={draft.name} onDone={finish}>
      <div class="tap-progress">
        <span class="hint" role="status">
          {started} of {total}
        </span>
        <div class="meter" style={{ '--done': started / total }} />
      </div>
      <Prompter rows={pass.rows} lead={pass.lead} />
      <button
        type="button"
        ref={pad}
        class={`pad ${isComplete ? 'complete' : ''}`}
        data-first-focus
        data-repeats
        aria-disabled={isComplete}
        onPointerDown={onPadDown}
        onClick={(event) => (event.detail === 0 || !hasTapped.current) && actions.next(event)}
      >
        <strong>
          {!(isPlaying && !isComplete) && <Icon name={isComplete ? 'check' : 'play'} />} {padTitle}
        </strong>
        {padHint && (
          <span>
            {padHint} <kbd class="keyboard-only">Space</kbd>
          </span>
        )}
      </button>
      {refusal.value && (
        <p class="refusal hint" role="alert">
          {refusal.value}
        </p>
      )}
      {!isPlaying && started < total && playback.time.value >= draft.end && (
        <Note kind="warning">
          The section has ended, with {count(total - started, unit)} to go. Take some taps back, or leave and make it
          longer.
        </Note>
      )}
      {isComplete && (
        <div class="actions">
          {unit === 'line' && (
            <button type="button" class="button grow" onClick={lyrics.tapSyllables}>
              <Icon name="cut" /> Tap syllables
            </button>
          )}
          <button
            type="button"
            class="button primary grow"
            onClick={(event) => (finish(event), playback.play(draft.end))}
          >
            <Icon name="play" /> Watch it
          </button>
        </div>
      )}
      <div class="tap-keys">
        <button
          type="button"
          class="button"
          disabled={!isOpen}
          onPointerDown={(event) => event.button === 0 && actions.end(event)}
          onClick={(event) => event.detail === 0 && actions.end(event)}
        >
          End before a gap <kbd class="keyboard-only">E</kbd>
        </button>
        <button type="button" class="button" data-repeats disabled={!lyrics.taps.value.length} onClick={actions.back}>
          Take back <kbd class="keyboard-only">Backspace</kbd>
        </button>
        <button type="button" class="button" disabled={!isPlaying} onClick={actions.pause}>
          Pause <kbd class="keyboard-only">P</kbd>
        </button>
      </div>
      <fieldset class="chips speeds">
        <legend>Speed</legend>
        {SPEEDS.map((each) => (
          <label key={each}>
            <input
              type="radio"
              name="speed"
              checked={each === speed.value}
              onChange={() => playback.setSpeed((speed.value = each))}
            />
            {100 * each}%
          </label>
        ))}
      </fieldset>
    </ToolPanel>
  );
}
