import { useSignal } from '@preact/signals';
import { useLayoutEffect } from 'preact/hooks';
import { presetOf } from '../../../../../core/subtitles/edit/presets.ts';
import { notify } from '../../../state/activity.ts';
import { allLines, step } from '../../../state/document.ts';
import { contents } from '../../../state/finish.ts';
import { addLine, line, lyricsTrack, tool } from '../../../state/lines.ts';
import { singable, tapSyllables, timeLyrics } from '../../../state/lyrics.ts';
import { previewTrack } from '../../../state/preview.ts';
import type { Draft, Project } from '../../../state/project.ts';
import { Icon } from '../../icon.tsx';
import { Failure } from '../../parts.tsx';
import { shortcutKey } from '../../shortcut-key.ts';
import type { Transport } from '../../viewer/playback.ts';
import { HistoryButtons, ToolPanel } from '../tool-panel.tsx';
import { PresetChoice } from '../lyrics/preset-choice.tsx';
import { ContentWarnings, LeftOut } from '../section-contents.tsx';
import { DownloadButton } from '../section-panel.tsx';
import { wantsFocus } from './line-form.tsx';
import { LineList } from './line-list.tsx';
import { ShiftForm } from './shift-form.tsx';

/** Adds a line, ready to be typed over. */
export function addAndType(time: number, length?: number): void {
  addLine(time, length);
  wantsFocus.value = true;
}

/** Ctrl or ⌘ with Z, and with Shift+Z or Y. The fields that are not a line's text keep their own. */
function onKeyDown(event: KeyboardEvent): void {
  const key = shortcutKey(event);
  if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== 'z' && key !== 'y')) return;
  if (event.target instanceof HTMLInputElement && event.target.type === 'text') return;
  event.preventDefault();
  step(key === 'y' || event.shiftKey ? 'redo' : 'undo');
}

export function LinesPanel(props: { project: Project; draft: Draft; playback: Transport; canHear: boolean }) {
  const { project, draft, playback, canHear } = props;
  useLayoutEffect(() => {
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
  const isShifting = useSignal(false);
  const track = previewTrack.value;
  const lyrics = lyricsTrack.value === track ? track : undefined;
  const onSyllables = () => tapSyllables() || notify('warning', 'These lines have no words to tap for.');
  return (
    <ToolPanel title="Lines" subject={draft.name} tools={<HistoryButtons />} onDone={() => (tool.value = 'sections')}>
      <div class="actions line-tools">
        <button type="button" id="add-line" class="button small" onClick={() => addAndType(playback.time.value)}>
          <Icon name="plus" /> Add line
        </button>
        <button type="button" class="button small" onClick={timeLyrics}>
          <Icon name="note" /> Time lyrics
        </button>
        <button
          type="button"
          class="button small"
          title={canHear ? `Make karaoke, from the ${line.value ? 'chosen' : 'first'} line on` : 'It needs the video'}
          disabled={!canHear || !singable.value.length}
          onClick={onSyllables}
        >
          <Icon name="cut" /> Tap syllables
        </button>
        <button
          type="button"
          class="button small"
          aria-expanded={isShifting.value}
          disabled={!allLines.value.length}
          onClick={() => (isShifting.value = !isShifting.value)}
        >
          <Icon name="clock" /> Shift all
        </button>
      </div>
      {isShifting.value && track && (
        <ShiftForm
          key={track.id}
          playback={playback}
          isOwnTrack={track.draftId === draft.id || project.drafts.length === 1}
        />
      )}
      <LineList playback={playback} />
      {lyrics && <PresetChoice chosen={presetOf(lyrics.script)?.name} />}
      <Failure error={contents.outcome.value.error} retry={contents.retry} />
      <LeftOut project={project} draft={draft} />
      <ContentWarnings />
      <DownloadButton project={project} draft={draft} />
    </ToolPanel>
  );
}
