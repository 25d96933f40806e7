import { timingChange } from '../../../../core/match/timing-change.ts';
import { WHY_LEFT_OUT } from '../../../../core/sync/places.ts';
import type { SyncReport } from '../../../../core/sync/plot/sync-report.ts';
import { count, formatSpeed, formatTime } from '../format.ts';
import { Icon } from '../icon.tsx';
import type { Playback } from '../viewer/playback.ts';

/** Seconds before a break from which it is played. */
const RUN_UP = 3;

export function signed(seconds: number, positive: string, negative: string): string {
  const size = Math.abs(seconds).toFixed(2);
  return Number(size) ? `${size} s ${seconds > 0 ? positive : negative}` : 'None';
}

/** What was done to the file. */
export function Changes({ report, playback }: { report: SyncReport; playback: Playback }) {
  const { matches, lines, leftOut, unreadable } = report;
  const { offset, speed, breaks } = timingChange(matches);
  const figures = {
    Offset: signed(offset, 'later', 'earlier'),
    Speed: formatSpeed(speed) ?? 'Unchanged',
    'Breaks and cuts': breaks.length || 'None',
    'Lines placed': `${lines.length - leftOut.length} of ${lines.length}`,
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
      {Object.entries(WHY_LEFT_OUT).map(([reason, why]) => (
        <LeftOut key={reason} lines={leftOut.filter((line) => line.reason === reason)} why={why} />
      ))}
      {unreadable > 0 && (
        <p class="hint">{count(unreadable, 'more line')} could not be moved, for times that cannot be read.</p>
      )}
    </>
  );
}

function LeftOut({ lines, why }: { lines: SyncReport['leftOut']; why: string }) {
  if (!lines.length) return null;
  return (
    <details class="lines">
      <summary>
        {count(lines.length, 'line')} left out, {why}
      </summary>
      <ul class="rows" tabIndex={0} aria-label={`Lines ${why}, at the file’s own times`}>
        {lines.map(({ start, text }, i) => (
          <li key={i} class="row">
            <bdi>{text}</bdi>
            <span class="hint time">
              {start < 0 && '−'}
              {formatTime(Math.abs(start), 0)}
            </span>
          </li>
        ))}
      </ul>
    </details>
  );
}
