import { useSignal } from '@preact/signals';
import type { SubtitleExtension } from '../../jobs/export.ts';
import { leftOut, matched, toggleSection } from '../../state/apply.ts';
import { pending } from '../../state/queue.ts';
import {
  canSaveToFolder,
  downloadSeasonSubtitles,
  downloadSeasonVideos,
  isSaving,
  plans,
  saveSeasonVideos,
} from '../../state/season-results.ts';
import { episodes, kindName, mergeSeasonWith, seasonMerge, trackKinds } from '../../state/season.ts';
import { count } from '../format.ts';
import { Icon } from '../icon.tsx';
import { Swatch } from '../season/season-parts.tsx';
import { FORMATS, LanguageChoice, LoadingProblems, MergeModeChoice } from './choices.tsx';

export function SeasonPanel() {
  const format = useSignal<SubtitleExtension>('ass');
  const isReady = plans.value.length > 0 && pending.value.length === 0;
  /** Not `disabled` while it saves, which would take the focus from the button that was pressed. */
  const saving = (save: () => unknown) => ({
    disabled: !isReady,
    'aria-disabled': isSaving.value,
    onClick: () => isSaving.value || save(),
  });
  return (
    <section class="card panel" aria-label="Result">
      <h2>Result</h2>
      <LoadingProblems />
      <SectionChoice />
      <LanguageChoice />
      <MergeChoice />
      <div class="save-row">
        <button type="button" class="button primary" {...saving(() => downloadSeasonSubtitles(format.value))}>
          <Icon name="download" /> Download subtitles
        </button>
        <select
          class="input"
          aria-label="Subtitle format"
          value={format.value}
          onChange={(event) => (format.value = event.currentTarget.value as SubtitleExtension)}
        >
          {FORMATS.map((name) => (
            <option key={name} value={name}>
              {name.toUpperCase()}
            </option>
          ))}
        </select>
      </div>
      <p class="hint">
        A ZIP with one file for each episode. Unzip it beside the videos: players find them, and your own files are not
        replaced.
      </p>
      <div class="actions">
        <button type="button" class="button grow" {...saving(downloadSeasonVideos)}>
          <Icon name="download" /> Download MKVs
        </button>
        {canSaveToFolder && (
          <button type="button" class="button grow" {...saving(saveSeasonVideos)}>
            <Icon name="folder" /> MKVs to a folder
          </button>
        )}
      </div>
      <p class="hint">The same videos with the subtitles and fonts inside. Nothing is re-encoded.</p>
    </section>
  );
}

function SectionChoice() {
  const episodesWith = (name: string) =>
    episodes.value.filter(({ found }) => found?.matches.some(({ section }) => section === name)).length;
  return (
    <ul class="items scrolls">
      {matched.value.map(({ name }, i) => (
        <li key={name}>
          <label class="choice">
            <input type="checkbox" checked={!leftOut.value.includes(name)} onChange={() => toggleSection(name)} />
            <span class="item-text">
              <strong>{name}</strong>
            </span>
            <span class="hint time">in {count(episodesWith(name), 'episode')}</span>
            <Swatch colour={i} />
          </label>
        </li>
      ))}
    </ul>
  );
}

function MergeChoice() {
  const chosen = seasonMerge.value;
  // The episode that the choice was taken from may have been removed.
  const kinds = new Map([
    ...trackKinds.value,
    ...(typeof chosen === 'string' ? [] : [[kindName(chosen), chosen] as const]),
  ]);
  if (!kinds.size) return null;
  const choose = (value: string) => mergeSeasonWith(kinds.get(value) ?? (value === 'nothing' ? value : 'usual'));
  return (
    <>
      <label class="field">
        Merge with
        <select
          class="input"
          value={typeof chosen === 'string' ? chosen : kindName(chosen)}
          onChange={(event) => choose(event.currentTarget.value)}
        >
          <option value="usual">Each episode’s own subtitles</option>
          {(kinds.size > 1 || typeof chosen !== 'string') &&
            [...kinds.keys()].sort().map((name) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
          <option value="nothing">Nothing: the sections alone</option>
        </select>
      </label>
      {seasonMerge.value !== 'nothing' && <MergeModeChoice />}
    </>
  );
}
