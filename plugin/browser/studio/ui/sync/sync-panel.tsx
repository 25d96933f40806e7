import { useRef } from 'preact/hooks';
import { timingChange } from '../../../../core/match/timing-change.ts';
import type { Match } from '../../../../core/match/types.ts';
import type { SyncResult } from '../../jobs/sync.ts';
import { finished } from '../../state/derived.ts';
import { downloadSynced } from '../../state/downloads.ts';
import { accept } from '../../state/intake.ts';
import type { Media } from '../../state/media.ts';
import { aligning, appliedGuess, goBy, listening, makeSection, reading, result, subtitles } from '../../state/sync.ts';
import { count, formatSpeed, trackName } from '../format.ts';
import { Icon } from '../icon.tsx';
import { Failure, FileButton, Note } from '../parts.tsx';
import type { Playback } from '../viewer/playback.ts';
import { Changes, signed } from './changes.tsx';

export function SyncPanel({ media, playback }: { media: Media; playback: Playback }) {
  const name = subtitles.value?.file.name;
  const read = finished(reading);
  const lines = read ? count(read.lines, 'line') : 'Reading…';
  const found = result.value;
  const status = useRef<HTMLDivElement>(null);
  const apply = (guess: typeof appliedGuess.value) => {
    // The button that has the focus is about to go.
    status.current?.focus();
    appliedGuess.value = guess;
  };
  const guess = found?.guess && timingChange([found.guess]);
  return (
    <>
      <section class="card panel" aria-label="Subtitle file">
        <h2>Subtitle file</h2>
        <div class="actions">
          <div class="item-text">
            {name && <strong>{name}</strong>}
            <span class="hint">{name ? lines : 'SRT, WebVTT, ASS, LRC and more'}</span>
          </div>
          <FileButton accept={accept('subtitles', 'font')} primary={!name}>
            {name ? 'Try another' : 'Add subtitles'}
          </FileButton>
        </div>
        {media.tracks.length > 0 && <ReferenceChoice media={media} />}
      </section>
      <section class="card panel" aria-label="Result">
        <h2>Result</h2>
        <div role="status" tabIndex={-1} ref={status}>
          {found ? <Outcome found={found} media={media} /> : <Progress />}
        </div>
        {guess && (
          <button type="button" class="button" onClick={() => apply({ offset: guess.offset, speed: guess.speed })}>
            <Icon name="check" /> Apply the best guess
          </button>
        )}
        {found?.method === 'hand' && (
          <button type="button" class="button" onClick={() => apply(undefined)}>
            <Icon name="undo" /> Take the guess back
          </button>
        )}
        {found?.synced && <Changes report={found.report} playback={playback} />}
        <button type="button" class="button primary" disabled={!found?.synced} onClick={downloadSynced}>
          <Icon name="download" /> Download subtitles
        </button>
        <p class="hint">The same file, with only its times changed.</p>
        <button type="button" class="button" disabled={!found?.synced} onClick={makeSection}>
          <Icon name="cut" /> Make a section of it
        </button>
        <p class="hint">With this video’s fingerprint, the lines find their place in any other release.</p>
      </section>
    </>
  );
}

function ReferenceChoice({ media }: { media: Media }) {
  return (
    <label class="field">
      Go by
      <select class="input" value={goBy.value} onChange={(event) => (goBy.value = event.currentTarget.value)}>
        <option value="auto">A track in time, or else the speech</option>
        <option value="speech">The speech</option>
        {media.tracks.map((track, i) => (
          <option key={track.id} value={track.id}>
            Track {i + 1}: {trackName(track)}
          </option>
        ))}
      </select>
    </label>
  );
}

function Progress() {
  if (!subtitles.value) return <p class="hint">Drop in the subtitle file that is out of time.</p>;
  const stopped = [reading, aligning, listening].find(({ outcome }) => /failed|cancelled/.test(outcome.value.status));
  if (!stopped) return <p class="hint">{listening.outcome.value.status === 'working' ? 'Listening…' : 'Placing…'}</p>;
  if (stopped.outcome.value.error) return <Failure error={stopped.outcome.value.error} retry={stopped.retry} />;
  return (
    <p class="hint">
      It was cancelled.{' '}
      <button type="button" class="link" onClick={stopped.retry}>
        Start again
      </button>
    </p>
  );
}

function describeGuess(guess: Match): string {
  const { offset, speed } = timingChange([guess]);
  const move = Math.abs(offset) < 0.005 ? 'start where they are' : `belong ${signed(offset, 'later', 'earlier')}`;
  return `The best guess is that the lines ${move}${formatSpeed(speed) ? `, and run ${formatSpeed(speed)}` : ''}.`;
}

function refusalOf({ verdict, reference, guess }: SyncResult): [what: string, advice: string] {
  if (verdict === 'unsure') {
    return ['Not sure where the lines belong.', guess ? describeGuess(guess) : 'There is too little to go by.'];
  }
  if (verdict === 'no-speech') {
    return ['There is no speech in this audio.', 'Try another audio track, or a copy that has subtitles of its own.'];
  }
  if (verdict === 'too-few-lines') {
    const scant = reference ? 'the video’s track' : 'the speech in the video';
    return ['There are too few lines to tell.', `The file, or ${scant}, is too short to place without guessing.`];
  }
  return [
    'This file does not fit this video.',
    'It may be for another video or edition, or its lines may not follow the speech.',
  ];
}

function Outcome({ found, media }: { found: SyncResult; media: Media }) {
  const { verdict, method, reference, reasons, outOfTime, synced } = found;
  if (!synced) {
    const [what, advice] = refusalOf(found);
    return (
      <Note kind="warning">
        <p>
          <strong>{what}</strong>
        </p>
        <p>{advice} Nothing was moved.</p>
      </Note>
    );
  }
  if (method === 'hand') {
    return (
      <Note kind="warning">
        <p>
          <strong>Timed by the best guess.</strong>
        </p>
        <p>Watch a few lines near the start and near the end before you rely on it.</p>
      </Note>
    );
  }
  const has = (kind: string) => reasons.some((reason) => reason.kind === kind);
  return (
    <div class="note done">
      <Icon name="check" />
      <div>
        <p>
          <strong>{verdict === 'in-time' ? 'Already in time' : 'Put in time'}</strong>, by{' '}
          {reference ? `the video’s own track (${trackName(reference.track)})` : 'the speech'}.
        </p>
        {outOfTime.length > 0 && <p>Not used, as out of time itself: {outOfTime.map(trackName).join(', ')}.</p>}
        {!media.isAudible && <p>This browser cannot decode the audio, so the track was not checked against it.</p>}
        {media.isAudible && has('unchecked') && <p>The speech does not tell whether that track is itself in time.</p>}
        {has('weak') && <p>That track has lines for only some of the video, so a break may have been missed.</p>}
      </div>
    </div>
  );
}
