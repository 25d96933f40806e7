import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';
import { TYPED_MARK } from '../../../../../core/subtitles/edit/karaoke.ts';
import { BLANK_ROW, pastedLines, type Sheet } from '../../../../../core/subtitles/edit/lyric-sheet.ts';
import { presetOf, PRESETS } from '../../../../../core/subtitles/edit/presets.ts';
import { lyricsTrack } from '../../../state/lines.ts';
import { due, leaveLyrics, rows, sheet, tapLines, typeInSheet } from '../../../state/lyrics.ts';
import { previewTrack } from '../../../state/preview.ts';
import type { Draft } from '../../../state/project.ts';
import { count } from '../../format.ts';
import { Icon } from '../../icon.tsx';
import { Note } from '../../parts.tsx';
import { HistoryButtons, ToolPanel } from '../tool-panel.tsx';
import { PresetChoice } from './preset-choice.tsx';

/** The section's lyrics as plain rows, where they are pasted and corrected. */
export function WordsPanel({ draft, canHear }: { draft: Draft; canHear: boolean }) {
  const [words, translated] = [sheet.value.words, sheet.value.translation].map((text) => pastedLines(text).length);
  const timed = rows.value.filter(({ time }) => time).length;
  const canTap = canHear && words > 0;
  const track = lyricsTrack.value;
  const tools = track && track === previewTrack.value && <HistoryButtons />;
  return (
    <ToolPanel title="Time lyrics" subject={draft.name} tools={tools} exit="Back" onDone={leaveLyrics}>
      <Box name="words" label="Lyrics" rows={8} timed={timed} placeholder="Paste the words here, one line to a row">
        {timed > 0 && 'A row that you correct keeps its times. '}
        For karaoke you tap each word, or each CJK character. To tap syllables, mark them:{' '}
        <code>lan{TYPED_MARK}tern</code>
      </Box>
      <Box name="translation" label="Translation" rows={5} placeholder="Optional, row for row">
        Shown with the lyrics. <code>{BLANK_ROW}</code> skips a line.
      </Box>
      {translated > 0 && translated !== words && (
        <Note kind="warning">
          The lyrics have {count(words, 'line')} and the translation has {translated}. They are paired from the top
          {translated > words && ', and the rest is left out'}.
        </Note>
      )}
      <PresetChoice chosen={(track ? presetOf(track.script) : PRESETS[0])?.name} />
      {!canHear && <Note kind="warning">Tapping needs the sound: open the video first.</Note>}
      {timed > 0 && due.value && (
        <button type="button" class="button primary" disabled={!canTap} onClick={() => tapLines('rest')}>
          <Icon name="play" /> Go on from line {due.value.first + 1}
        </button>
      )}
      <button
        type="button"
        class={`button ${timed ? '' : 'primary'}`}
        disabled={!canTap}
        onClick={() => tapLines('all')}
      >
        <Icon name="note" /> {timed ? 'Tap them all again' : 'Start tapping'}
      </button>
    </ToolPanel>
  );
}

function Box(props: {
  name: keyof Sheet;
  label: string;
  rows: number;
  timed?: number;
  placeholder: string;
  children: ComponentChildren;
}) {
  const { name, timed = 0 } = props;
  const id = useId();
  const lines = pastedLines(sheet.value[name]).length;
  return (
    <div class="field">
      <div class="field-head">
        <label for={id}>{props.label}</label>
        {lines > 0 && (
          <span class="hint">
            {count(lines, 'line')}
            {timed > 0 && `, ${timed} timed`}
          </span>
        )}
      </div>
      <textarea
        id={id}
        class="input"
        dir="auto"
        rows={props.rows}
        spellcheck={false}
        placeholder={props.placeholder}
        aria-describedby={`${id}-hint`}
        value={sheet.value[name]}
        onInput={(event) => typeInSheet(name, event.currentTarget.value)}
      />
      <p id={`${id}-hint`} class="hint">
        {props.children}
      </p>
    </div>
  );
}
