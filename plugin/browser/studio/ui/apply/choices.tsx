// What the results of one episode and of a season have in common.
import { MERGE_MODES, type MergeMode } from '../../../../core/subtitles/types.ts';
import type { SubtitleExtension } from '../../jobs/export.ts';
import { chosenLanguage, language, languages, loading, mergeMode } from '../../state/apply.ts';
import { trackName } from '../format.ts';
import { Note } from '../parts.tsx';

export const FORMATS: SubtitleExtension[] = ['ass', 'srt', 'vtt'];

const MODES: Record<MergeMode, [title: string, explanation: string]> = {
  layer: ['Layer them', 'Both stay where they are, with the section’s line behind.'],
  move: ['Move out of the way', 'The section’s line moves above the other.'],
  style: ['Use the overlap style', 'A colliding line takes its “NAME-overlap” style, or is dropped if there is none.'],
  'keep-first': ['Keep the video’s own', 'The section’s line is dropped.'],
  pair: ['Pair two languages', 'Lines that are shown together are joined into one.'],
};

export function LanguageChoice() {
  if (languages.value.length < 2) return null;
  return (
    <label class="field">
      Language
      <select
        class="input"
        value={language.value?.language}
        onChange={(event) => (chosenLanguage.value = event.currentTarget.value)}
      >
        {languages.value.map((track) => (
          <option key={track.language} value={track.language}>
            {trackName(track)}
          </option>
        ))}
      </select>
    </label>
  );
}

export function MergeModeChoice() {
  return (
    <div class="field">
      <label for="merge-mode">When lines collide</label>
      <select
        id="merge-mode"
        class="input"
        aria-describedby="merge-explanation"
        value={mergeMode.value}
        onChange={(event) => (mergeMode.value = event.currentTarget.value as MergeMode)}
      >
        {MERGE_MODES.map((mode) => (
          <option key={mode} value={mode}>
            {MODES[mode][0]}
          </option>
        ))}
      </select>
      <span id="merge-explanation" class="hint">
        {MODES[mergeMode.value][1]}
      </span>
    </div>
  );
}

export function LoadingProblems() {
  const { status, value } = loading.outcome.value;
  const errors = status === 'cancelled' ? ['The sections’ subtitles were not loaded.'] : (value?.errors ?? []);
  if (errors.length) {
    return (
      <Note kind="error">
        {errors.map((message) => (
          <p key={message}>{message}</p>
        ))}
        <button type="button" class="link" onClick={loading.retry}>
          Try again
        </button>
      </Note>
    );
  }
  const isBare = status === 'done' && !languages.value.length;
  return isBare ? <Note kind="warning">No section in use has subtitles, so there is nothing to download.</Note> : null;
}
