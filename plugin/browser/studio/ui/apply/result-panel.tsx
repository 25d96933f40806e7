import { describeCount } from '../../../../core/subtitles/count-lines.ts';
import { result, chosenLanguage, plan } from '../../state/apply.ts';
import { downloadSubtitles, downloadVideo } from '../../state/downloads.ts';
import type { Episode } from '../../state/episode.ts';
import { accept } from '../../state/intake.ts';
import { mergeChoiceOf } from '../../state/season.ts';
import { trackName } from '../format.ts';
import { Icon } from '../icon.tsx';
import { Failure, FileButton, Warnings } from '../parts.tsx';
import { FORMATS, LanguageChoice, LoadingProblems, MergeModeChoice } from './choices.tsx';

export function ResultPanel({ episode }: { episode: Episode }) {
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
      {value?.present.map((name) => (
        <p key={name}>
          <strong>{name}</strong> <span class="hint">already in its subtitles</span>
        </p>
      ))}
      <LanguageChoice />
      <MergeChoice episode={episode} />
      <Failure error={error} retry={result.retry} />
      <Warnings messages={[plan.value?.warning ?? [], value?.warnings ?? []].flat()} />
      <button type="button" class="button primary" disabled={!isReady} onClick={downloadVideo}>
        <Icon name="download" /> Download MKV
      </button>
      <p class="hint">The same video with the subtitles and fonts inside. Nothing is re-encoded.</p>
      <div class="actions" role="group" aria-label="Download the subtitles only">
        <span class="hint grow">Subtitles only</span>
        {FORMATS.map((format) => (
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

function MergeChoice({ episode }: { episode: Episode }) {
  const { merged } = mergeChoiceOf(episode, chosenLanguage.value);
  if (!episode.offers.value.length) {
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
          value={merged?.track.id ?? ''}
          onChange={(event) => (episode.mergeWith.value = event.currentTarget.value)}
        >
          {episode.offers.value.map(({ track }) => (
            <option key={track.id} value={track.id}>
              {trackName(track)}
            </option>
          ))}
          <option value="">Nothing: the sections alone</option>
        </select>
      </label>
      {merged && <MergeModeChoice />}
    </>
  );
}
