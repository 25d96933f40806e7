import { timingChange } from '../../../../core/match/timing-change.ts';
import type { SyncResult } from '../../jobs/sync.ts';
import { cues } from '../../state/sync.ts';
import { count, formatSpeed, formatTime } from '../format.ts';
import { Icon } from '../icon.tsx';
import type { Playback } from '../viewer/playback.ts';

/** Seconds before a break from which it is played. */
const RUN_UP = 3;

function signed(seconds: number, positive: string, negative: string): string {
  const size = Math.abs(seconds).toFixed(2);
  return Number(size) ? `${size} s ${seconds > 0 ? positive : negative}` : 'None';
}

/** What was done to the file. */
export function Changes({ found: { matches, places }, playback }: { found: SyncResult; playback: Playback }) {
  const { offset, speed, breaks } = timingChange(matches);
  const leftOut = cues.value.filter((_, i) => !places[i]);
  const figures = {
    Offset: signed(offset, 'later', 'earlier'),
    Speed: formatSpeed(speed) ?? 'Unchanged',
    'Breaks and cuts': breaks.length || 'None',
    'Lines left out': leftOut.length ? `${leftOut.length} of ${places.length}` : 'None',
  };
  const watch = (mediaTime: number) => {
    playback.seek(Math.max(0, mediaTime - RUN_UP));
    playback.play();
  };
  return (
    <>
      <dl class="figures">
        {Object.entries(figures).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {breaks.length > 0 && (
        <ul class="rows scrolls" aria-label="Breaks and cuts">
          {breaks.map(({ time, seconds }) => (
            <li key={time}>
              <button type="button" class="row" title="Watch from here" onClick={() => watch(time)}>
                <Icon name="play" />
                {signed(seconds, 'put in', 'cut')}
                <span class="hint time">{formatTime(time, 0)}</span>
              </button>
            </li>
          ))}
        </ul>
      )}
      {leftOut.length > 0 && (
        <details class="lines">
          <summary>{count(leftOut.length, 'line')} left out, as cut or in doubt</summary>
          <ul class="rows" tabIndex={0} aria-label="Lines left out, at the file’s own times">
            {leftOut.map(({ start, text }, i) => (
              <li key={i} class="row">
                {text}
                <span class="hint time">{formatTime(start, 0)}</span>
              </li>
            ))}
          </ul>
        </details>
      )}
    </>
  );
}
