import { useRef } from 'preact/hooks';
import { leftOut, loading, matched, watch, planOf } from '../../state/apply.ts';
import type { Episode, Found } from '../../state/episode.ts';
import { cancelAll, hasLibrary, pending } from '../../state/queue.ts';
import { counting, plans, saved } from '../../state/season-results.ts';
import { episodes, removeEpisode } from '../../state/season.ts';
import { count, formatTime, trackName } from '../format.ts';
import { Failure, Note, Warnings } from '../parts.tsx';
import { EpisodeRow, Strip, type RowState } from '../season/season-parts.tsx';

/** `cameFrom` is the episode that was just watched, which gets the focus back. */
export function EpisodeList({ cameFrom }: { cameFrom?: Episode }) {
  const heading = useRef<HTMLHeadingElement>(null);
  const cancelled = episodes.value.filter(({ search }) => search.value.status === 'cancelled');
  const isBusy = hasLibrary.value && pending.value.length > 0;
  const remove = (episode: Episode) => {
    removeEpisode(episode);
    heading.current?.focus({ preventScroll: true });
  };
  return (
    <section class="card panel" aria-label="Episodes">
      <div class="toolbar">
        <h2 ref={heading} tabIndex={-1}>
          Episodes
        </h2>
        <p class="hint" role="status">
          {hasLibrary.value
            ? `${plans.value.length} of ${episodes.value.length} ready`
            : 'Choose a library, and the search begins'}
        </p>
        {(isBusy || cancelled.length > 0) && (
          <button
            type="button"
            class="button"
            onClick={isBusy ? cancelAll : () => cancelled.forEach((episode) => episode.requeue())}
          >
            {isBusy ? 'Cancel all' : 'Resume'}
          </button>
        )}
      </div>
      <Failure error={counting.outcome.value.error} retry={counting.retry} />
      <ol class="episodes">
        {episodes.value.map((episode) => (
          <Row key={episode} episode={episode} takesFocus={episode === cameFrom} onRemove={() => remove(episode)} />
        ))}
      </ol>
    </section>
  );
}

function describeFound(episode: Episode, { matches }: Found): string {
  if (!matches.length) return 'None of the library’s sections is in it';
  const plan = planOf(episode);
  if (!plan) {
    return loading.outcome.value.status === 'working' ? 'Loading its subtitles' : 'No section in use has lines for it';
  }
  const { counts = [], present = [] } = counting.outcome.value.value?.get(plan) ?? {};
  const firsts = plan.order.matches.filter(
    (match, _, all) => all.find(({ section }) => section === match.section) === match,
  );
  const { path } = saved.value.get(plan) ?? {};
  const placed = counts.reduce((sum, { placed }) => sum + placed, 0);
  return [
    path && `Saved as ${path}`,
    ...firsts.map(
      ({ section, start }) =>
        `${section} at ${formatTime(start, 0)}${present.includes(section) ? ', already in its subtitles' : ''}`,
    ),
    counts.length > 0 && count(placed, 'line'),
    plan.merged && `merged with ${trackName(plan.merged.track)}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function stateOf(episode: Episode): RowState {
  const { found, search, progress, subtitles } = episode;
  const watchIt = ['Watch', () => watch(episode)] as const;
  if (found) {
    const row = { text: describeFound(episode, found), action: watchIt };
    const plan = planOf(episode);
    if (!plan) return { ...row, icon: 'minus', tone: found.matches.length ? undefined : 'warning' };
    if (saved.value.get(plan)?.error) return { ...row, icon: 'warning', tone: 'error' };
    return plan.warning ? { ...row, icon: 'warning', tone: 'warning' } : { ...row, icon: 'check', tone: 'done' };
  }
  const withFiles = (text: string) => [text, ...subtitles.value.map(trackName)].join(' · ');
  const cancel = ['Cancel', () => episode.cancel()] as const;
  const requeue = () => episode.requeue();
  switch (search.value.status) {
    case 'working': {
      const { stage, fraction = 0 } = progress.value;
      return { icon: 'cut', tone: 'working', text: withFiles(stage), progress: fraction, action: cancel };
    }
    case 'failed':
      return { icon: 'warning', tone: 'error', text: withFiles('Left out'), action: ['Try again', requeue] };
    case 'cancelled':
      return { icon: 'close', text: withFiles('Cancelled'), action: ['Resume', requeue] };
    default:
      return { icon: 'clock', text: withFiles('Waiting'), action: hasLibrary.value ? cancel : watchIt };
  }
}

function Row(props: { episode: Episode; takesFocus: boolean; onRemove(): void }) {
  const { episode } = props;
  const { found, search } = episode;
  const plan = planOf(episode);
  const outcome = plan && saved.value.get(plan);
  const { warnings = [] } = outcome ?? (plan && counting.outcome.value.value?.get(plan)) ?? {};
  const ranges = (found?.matches ?? [])
    .filter(({ section }) => !leftOut.value.includes(section))
    .map((match) => ({ ...match, colour: matched.value.findIndex(({ name }) => name === match.section) }));
  return (
    <EpisodeRow {...props} {...stateOf(episode)} season={episodes.value}>
      {found && <Strip duration={found.duration} ranges={ranges} />}
      <Failure error={search.value.error} isBesideName />
      {outcome?.error && <Note kind="error">Not saved. {outcome.error}</Note>}
      <Warnings messages={found && [plan?.warning ?? [], found.warnings, warnings].flat()} />
    </EpisodeRow>
  );
}
