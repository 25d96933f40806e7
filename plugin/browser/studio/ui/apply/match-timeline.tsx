import type { Match } from '../../../../core/match/types.ts';
import { leftOut, toggleSection } from '../../state/apply.ts';
import type { Episode } from '../../state/episode.ts';
import { overlaps } from '../../../../core/time/ranges.ts';
import { hasLibrary } from '../../state/queue.ts';
import { formatSpeed, formatTime } from '../format.ts';
import { Icon } from '../icon.tsx';
import { Failure } from '../parts.tsx';
import type { Playback } from '../viewer/playback.ts';
import { Timeline } from '../viewer/timeline.tsx';
import type { Viewport } from '../viewer/viewport.ts';

export function MatchTimeline(props: { episode: Episode; playback: Playback; viewport: Viewport }) {
  const { episode, playback, viewport } = props;
  const matches = episode.found?.matches ?? [];
  return (
    <Timeline
      title="Matches"
      viewport={viewport}
      playback={playback}
      levels={episode.search.value.value?.waveform}
      footer={matches.length ? <MatchList matches={matches} playback={playback} /> : <SearchStatus episode={episode} />}
    >
      {matches
        .filter((match) => overlaps(match, viewport) && !leftOut.value.includes(match.section))
        .map((match) => (
          <div key={match} class="region chosen" style={viewport.place(match)}>
            <span>{match.section}</span>
          </div>
        ))}
    </Timeline>
  );
}

function details({ sectionStart, rate, confidence }: Match): string {
  return [
    sectionStart >= 1 && `from ${formatTime(sectionStart, 0)} of the section`,
    formatSpeed(rate),
    `${Math.round(100 * confidence)}% sure`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function MatchList({ matches, playback }: { matches: Match[]; playback: Playback }) {
  const watch = ({ start }: Match) => {
    playback.seek(start);
    playback.play();
  };
  return (
    <ul class="rows matches">
      {matches.map((match) => (
        <li key={match}>
          <input
            type="checkbox"
            aria-label={`Use ${match.section}`}
            title="Use this section"
            checked={!leftOut.value.includes(match.section)}
            onChange={() => toggleSection(match.section)}
          />
          <button type="button" class="row" title="Watch from here" onClick={() => watch(match)}>
            <Icon name="play" />
            <span>
              <strong>{match.section}</strong> <span class="hint">{details(match)}</span>
            </span>
            <span class="hint time">
              {formatTime(match.start)} – {formatTime(match.end)}
            </span>
          </button>
        </li>
      ))}
    </ul>
  );
}

const STATUS = {
  idle: 'Choose a library, and its sections are looked for here.',
  working: 'Listening…',
  cancelled: 'The search was cancelled.',
  done: 'None of the library’s sections is in this audio. Check that it is the right library, and the right audio track: a dub may have other songs.',
};

function SearchStatus({ episode }: { episode: Episode }) {
  const retry = () => episode.requeue();
  const { status, error } = episode.search.value;
  if (status === 'failed') return <Failure error={error} retry={retry} />;
  return (
    <p class="hint" role="status">
      {STATUS[status === 'idle' && hasLibrary.value ? 'working' : status]}{' '}
      {status === 'cancelled' && (
        <button type="button" class="link" onClick={retry}>
          Search again
        </button>
      )}
    </p>
  );
}
