import type { ComponentChildren } from 'preact';
import { useId } from 'preact/hooks';
import { TYPED_MARK } from '../../../../../core/subtitles/edit/karaoke.ts';
import { pastedLines, UNTRANSLATED } from '../../../../../core/subtitles/edit/lyrics.ts';
import { editLines, tool } from '../../../state/lines.ts';
import { applyTranslation, sheet, tapLines, timedLyrics, updateSheet } from '../../../state/lyrics.ts';
import type { Draft } from '../../../state/project.ts';
import { count } from '../../format.ts';
import { Icon } from '../../icon.tsx';
import { Note } from '../../parts.tsx';
import { ToolPanel } from '../tool-panel.tsx';
import { PresetChoice } from './preset-choice.tsx';

/** Where lyrics are pasted, before they are tapped for. */
export function WordsPanel({ draft, canHear }: { draft: Draft; canHear: boolean }) {
  const [words, translated] = [sheet.value.words, sheet.value.translation].map((text) => pastedLines(text).length);
  const timed = timedLyrics.value.length;
  const canTap = canHear && words > 0;
  const onDone = () => (timed ? editLines() : (tool.value = 'sections'));
  return (
    <ToolPanel title="Time lyrics" subject={draft.name} exit="Back" onDone={onDone}>
      <Sheet field="words" label="Lyrics" rows={8} placeholder="Paste the words here, one line to a row">
        For karaoke you tap each word, or each CJK character. To tap syllables, mark them:{' '}
        <code>lan{TYPED_MARK}tern</code>
      </Sheet>
      <Sheet field="translation" label="Translation" rows={5} placeholder="Optional, row for row">
        Shown with the lyrics. <code>{UNTRANSLATED}</code> skips a line.
      </Sheet>
      {translated > 0 && translated !== words && (
        <Note kind="warning">
          The lyrics have {count(words, 'line')} and the translation has {translated}. They are paired from the top
          {translated > words && ', and the rest is left out'}.
        </Note>
      )}
      <PresetChoice chosen={sheet.value.preset} />
      {!canHear && <Note kind="warning">Tapping needs the sound: open the video first.</Note>}
      {timed > 0 && timed < words && (
        <button type="button" class="button primary" disabled={!canTap} onClick={() => tapLines('rest')}>
          <Icon name="play" /> Go on from line {timed + 1}
        </button>
      )}
      <div class="actions">
        <button
          type="button"
          class={`button grow ${timed ? '' : 'primary'}`}
          disabled={!canTap}
          onClick={() => tapLines('all')}
        >
          <Icon name="note" /> {timed ? 'Tap them all again' : 'Start tapping'}
        </button>
        {timed > 0 && (
          <button type="button" class="button grow" disabled={!translated} onClick={applyTranslation}>
            Use this translation
          </button>
        )}
      </div>
    </ToolPanel>
  );
}

function Sheet(props: {
  field: 'words' | 'translation';
  label: string;
  rows: number;
  placeholder: string;
  children: ComponentChildren;
}) {
  const { field } = props;
  const id = useId();
  const lines = pastedLines(sheet.value[field]).length;
  return (
    <div class="field">
      <div class="field-head">
        <label for={id}>{props.label}</label>
        {lines > 0 && <span class="hint">{count(lines, 'line')}</span>}
      </div>
      <textarea
        id={id}
        class="input"
        dir="auto"
        rows={props.rows}
        spellcheck={false}
        placeholder={props.placeholder}
        aria-describedby={`${id}-hint`}
        value={sheet.value[field]}
        onInput={(event) => updateSheet({ [field]: event.currentTarget.value })}
      />
      <p id={`${id}-hint`} class="hint">
        {props.children}
      </p>
    </div>
  );
}
