import { describeCount } from '../../../../core/subtitles/count-lines.ts';
import { MERGE_MODES, type MergeMode } from '../../../../core/subtitles/types.ts';
import {
  chosenLanguage,
  found,
  language,
  languages,
  loading,
  mergedTrack,
  mergeMode,
  mergeWith,
  ownTracks,
  result,
} from '../../state/apply.ts';
import { downloadSubtitles, downloadVideo } from '../../state/downloads.ts';
import { accept } from '../../state/intake.ts';
import { trackName } from '../format.ts';
import { Icon } from '../icon.tsx';
import { Failure, FileButton, Note, Warnings } from '../parts.tsx';

const MODES: Record<MergeMode, [title: string, explanation: string]> = {
  layer: ['Layer them', 'Both stay where they are, with the section’s line behind.'],
  move: ['Move out of the way', 'The section’s line moves above the other.'],
  style: ['Use the overlap style', 'A colliding line takes its “NAME-overlap” style, or is dropped if there is none.'],
  'keep-first': ['Keep the video’s own', 'The section’s line is dropped.'],
  pair: ['Pair two languages', 'Lines that are shown together are joined into one.'],
};

export function ResultPanel() {
  const { status, value, error } = result.outcome.value;
  const isReady = status === 'done';
  return (
    <section class="card panel" aria-label="Result">
      <h2>Result</h2>
      <LoadingProblems />
      {value?.counts.map((count) => (
        <p key={count.name}>
          <strong>{count.name}</strong> <span class="hint">{describeCount(count)}</span>
        </p>
      ))}
      {languages.value.length > 1 && (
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
      )}
      <MergeChoice />
      <Failure error={error} retry={result.retry} />
      <Warnings messages={value?.warnings} />
      <button type="button" class="button primary" disabled={!isReady} onClick={downloadVideo}>
        <Icon name="download" /> Download MKV
      </button>
      <p class="hint">The same video with the subtitles and fonts inside. Nothing is re-encoded.</p>
      <div class="actions" role="group" aria-label="Download the subtitles only">
        <span class="hint grow">Subtitles only</span>
        {(['ass', 'srt', 'vtt'] as const).map((format) => (
          <button
            key={format}
            type="button"
            class="button small"
            disabled={!isReady}
            onClick={() => downloadSubtitles(format)}
          >
            {format.toUpperCase()}
          </button>
        ))}
      </div>
    </section>
  );
}

function LoadingProblems() {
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
  const isBare = status === 'done' && found.value && !languages.value.length;
  return isBare ? <Note kind="warning">No section in use has subtitles, so there is nothing to download.</Note> : null;
}

function MergeChoice() {
  if (!ownTracks.value.length) {
    return (
      <FileButton accept={accept('subtitles', 'font')}>
        <Icon name="plus" /> Merge with a subtitle file
      </FileButton>
    );
  }
  return (
    <>
      <label class="field">
        Merge with
        <select
          class="input"
          value={mergeWith.value}
          onChange={(event) => (mergeWith.value = event.currentTarget.value)}
        >
          {ownTracks.value.map((track) => (
            <option key={track.id} value={track.id}>
              {trackName(track)}
            </option>
          ))}
          <option value="">Nothing: the sections alone</option>
        </select>
      </label>
      {mergedTrack.value && (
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
      )}
    </>
  );
}
