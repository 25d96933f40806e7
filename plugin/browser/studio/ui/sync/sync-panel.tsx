import type { SyncResult } from '../../jobs/sync.ts';
import { downloadSynced } from '../../state/downloads.ts';
import { accept } from '../../state/intake.ts';
import type { Media } from '../../state/media.ts';
import { aligning, cues, goBy, listening, makeSection, reading, result, subtitles } from '../../state/sync.ts';
import { count, trackName } from '../format.ts';
import { Icon } from '../icon.tsx';
import { Failure, FileButton, Note } from '../parts.tsx';
import type { Playback } from '../viewer/playback.ts';
import { Changes } from './changes.tsx';

export function SyncPanel({ media, playback }: { media: Media; playback: Playback }) {
  const name = subtitles.value?.file.name;
  const lines = reading.outcome.value.status === 'done' ? count(cues.value.length, 'line') : 'Reading…';
  const found = result.value;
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
        <div role="status">{found ? <Outcome found={found} media={media} /> : <Progress />}</div>
        {found?.verdict === 'fits' && <Changes found={found} playback={playback} />}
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

function refusalOf({ verdict, reference }: SyncResult): [what: string, advice: string] {
  if (verdict === 'no-speech') {
    return ['There is no speech in this audio.', 'Try another audio track, or a copy that has subtitles of its own.'];
  }
  if (verdict === 'too-few-lines') {
    const scant = reference ? 'the video’s track' : 'the speech in the video';
    return ['There are too few lines to tell.', `The file, or ${scant}, is too short to place without guessing.`];
  }
  return ['This file does not fit this video.', 'It is probably for another episode.'];
}

function Outcome({ found, media }: { found: SyncResult; media: Media }) {
  const { verdict, reference, outOfTime, synced } = found;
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
      </div>
    </div>
  );
}
