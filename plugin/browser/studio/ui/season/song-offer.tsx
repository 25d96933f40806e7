import { useSignal } from '@preact/signals';
import { discovery, editEpisode, hearings, isOffering, makeSections, type Song } from '../../state/discovery.ts';
import type { Episode } from '../../state/episode.ts';
import { opener } from '../../state/make.ts';
import { count, formatTime, trackName } from '../format.ts';
import { Icon } from '../icon.tsx';
import { Failure, FileButton } from '../parts.tsx';
import { EpisodeRow, SeasonBar, Strip, Swatch } from './season-parts.tsx';

/** What Make shows when a season has been dropped in. */
export function SongOffer({ season }: { season: Episode[] }) {
  const { status, value } = discovery.outcome.value;
  const songs = (status === 'done' && value) || [];
  return (
    <>
      <Failure error={opener.error.value} />
      <SeasonBar episodes={season}>
        <FileButton>
          <Icon name="plus" /> Add more
        </FileButton>
        <a class="button" href="#apply">
          Apply a library instead
        </a>
        <button type="button" class="button" onClick={() => (isOffering.value = false)}>
          Close
        </button>
      </SeasonBar>
      <div class="workspace song-offer">
        <section class="card panel side" aria-label="Songs">
          <h2>Songs</h2>
          <p class="hint" role="status">
            {describeSearch(songs)}
          </p>
          {songs.length > 0 && <SongChoice songs={songs} total={season.length} />}
          <Failure error={discovery.outcome.value.error} retry={discovery.retry} />
          {status === 'cancelled' && (
            <button type="button" class="button" onClick={discovery.retry}>
              Go on listening
            </button>
          )}
        </section>
        <section class="card panel viewer" aria-label="Episodes">
          <h2>Episodes</h2>
          <ol class="episodes">
            {season.map((episode) => (
              <Row key={episode} episode={episode} season={season} songs={songs} />
            ))}
          </ol>
        </section>
      </div>
    </>
  );
}

function describeSearch(songs: Song[]): string {
  const { status } = discovery.outcome.value;
  if (status === 'cancelled') return 'The listening was cancelled.';
  if (status === 'failed') return '';
  if (status !== 'done')
    return 'The episodes are compared by their sound, to find the opening, the ending and any other song that recurs.';
  if (!songs.length) return 'No song recurs in these episodes. Open one and mark a song yourself, on its waveform.';
  return `${count(songs.length, 'song recurs', 'songs recur')}. Time each once, and every episode gets it.`;
}

function SongChoice({ songs, total }: { songs: Song[]; total: number }) {
  const unwanted = useSignal<Song[]>([]);
  const isMaking = useSignal(false);
  const chosen = songs.filter((song) => !unwanted.value.includes(song));
  const toggle = (song: Song) =>
    (unwanted.value = songs.filter((other) => chosen.includes(other) === (other === song)));
  const make = async () => {
    if (isMaking.value) return;
    isMaking.value = true;
    await makeSections(chosen);
    isMaking.value = false;
  };
  return (
    <>
      <ul class="items">
        {songs.map((song, i) => (
          <li key={song}>
            <label class="choice">
              <input type="checkbox" checked={chosen.includes(song)} onChange={() => toggle(song)} />
              <span class="item-text">
                <strong>{song.name}</strong>
                <span class="hint">
                  {formatTime(song.duration, 0)} · in {new Set(song.places.map(({ episode }) => episode)).size} of{' '}
                  {count(total, 'episode')}
                </span>
              </span>
              <Swatch colour={i} />
            </label>
          </li>
        ))}
      </ul>
      <button
        type="button"
        class="button primary"
        disabled={!chosen.length}
        aria-disabled={isMaking.value}
        onClick={make}
      >
        <Icon name="cut" /> Make {count(chosen.length, 'section')}
      </button>
    </>
  );
}

function Row({ episode, season, songs }: { episode: Episode; season: Episode[]; songs: Song[] }) {
  const hearing = hearings.value.get(episode);
  const { status } = discovery.outcome.value;
  const row = { episode, season, action: ['Open', () => editEpisode(episode)] as const };
  const withFiles = (text: string) => [text, ...episode.subtitles.value.map(trackName)].join(' · ');
  if (hearing && 'error' in hearing) {
    return (
      <EpisodeRow {...row} action={undefined} icon="warning" tone="error" text="Left out">
        <Failure error={hearing.error} isBesideName />
      </EpisodeRow>
    );
  }
  if (hearing && 'duration' in hearing) {
    const places = songs
      .flatMap(({ places }, colour) => places.map((place) => ({ ...place, colour })))
      .filter((place) => place.episode === episode)
      .sort((a, b) => a.start - b.start);
    const found = places.map(({ start, end }) => `${formatTime(start, 0)} – ${formatTime(end, 0)}`).join(' · ');
    return (
      <EpisodeRow {...row} icon="check" tone="done" text={withFiles(status === 'done' ? found || 'No song' : 'Heard')}>
        <Strip duration={hearing.duration} ranges={places} />
      </EpisodeRow>
    );
  }
  if (!hearing || status !== 'working') return <EpisodeRow {...row} icon="clock" text={withFiles('Waiting')} />;
  return <EpisodeRow {...row} icon="cut" tone="working" text={withFiles('Listening')} progress={hearing.fraction} />;
}
