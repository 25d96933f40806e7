import { useLayoutEffect } from 'preact/hooks';
import { presetOf } from '../../../../../core/subtitles/edit/presets.ts';
import { notify } from '../../../state/activity.ts';
import { contents } from '../../../state/finish.ts';
import { addLine, history, line, lyricsTrack, step, tool } from '../../../state/lines.ts';
import { singable, tapSyllables } from '../../../state/lyrics.ts';
import { previewTrack } from '../../../state/preview.ts';
import type { Draft, Project } from '../../../state/project.ts';
import { Icon, IconButton } from '../../icon.tsx';
import { Failure } from '../../parts.tsx';
import { shortcutKey } from '../../shortcut-key.ts';
import type { Transport } from '../../viewer/playback.ts';
import { PresetChoice } from '../lyrics/preset-choice.tsx';
import { ContentWarnings } from '../section-contents.tsx';
import { DownloadButton } from '../section-panel.tsx';
import { ToolPanel } from '../tool-panel.tsx';
import { wantsFocus } from './line-form.tsx';
import { LineList } from './line-list.tsx';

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
  const { past, future } = history.value;
  const lyrics = lyricsTrack.value === previewTrack.value ? lyricsTrack.value : undefined;
  const tools = (
    <>
      <IconButton icon="undo" label="Undo" disabled={!past.length} onClick={() => step('undo')} />
      <IconButton icon="redo" label="Redo" disabled={!future.length} onClick={() => step('redo')} />
    </>
  );
  const onSyllables = () => tapSyllables() || notify('warning', 'These lines have no words to tap for.');
  return (
    <ToolPanel title="Lines" subject={draft.name} tools={tools} onDone={() => (tool.value = 'sections')}>
      <div class="actions">
        <button type="button" id="add-line" class="button small" onClick={() => addAndType(playback.time.value)}>
          <Icon name="plus" /> Add line
        </button>
        <button type="button" class="button small" onClick={() => (tool.value = 'lyrics')}>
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
      </div>
      <LineList playback={playback} />
      {lyrics && <PresetChoice chosen={presetOf(lyrics.script)?.name} />}
      <Failure error={contents.outcome.value.error} retry={contents.retry} />
      <ContentWarnings />
      <DownloadButton project={project} draft={draft} />
    </ToolPanel>
  );
}
