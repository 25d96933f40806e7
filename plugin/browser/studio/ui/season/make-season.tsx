import { useEffect, useRef } from 'preact/hooks';
import { isOffering, season, showDraft, songDrafts } from '../../state/discovery.ts';
import { allDrafts, draft } from '../../state/make.ts';
import { tracksOf } from '../../state/project.ts';
import { episodes } from '../../state/season.ts';
import { count } from '../format.ts';
import { Icon } from '../icon.tsx';
import { MakeView } from '../make/make-view.tsx';
import { SongOffer } from './song-offer.tsx';

/** The Make view, and around it the season that was dropped there. */
export function MakeWithSeason() {
  if (season.value && isOffering.value) return <SongOffer season={season.value} />;
  return (
    <>
      {season.value && <NextSteps />}
      <MakeView />
    </>
  );
}

function NextSteps() {
  const bar = useRef<HTMLElement>(null);
  // The button that led here is gone.
  useEffect(() => void (document.activeElement === document.body && bar.current?.focus()), []);
  const songs = songDrafts.value.flatMap((id) => allDrafts.value.find(({ draft }) => draft.id === id) ?? []);
  const timed = songs.filter(({ draft, project }) => tracksOf(draft, project).length > 0);
  const isDone = timed.length > 0 && timed.length === songs.length;
  return (
    <section class="next-steps" aria-label="Season" tabIndex={-1} ref={bar}>
      <p>{isDone ? 'Every song has its lines.' : 'Give each song its lines, then apply them.'}</p>
      <div class="actions grow">
        {songs.map((song) => (
          <button
            key={song.draft.id}
            type="button"
            class="song"
            aria-current={song.draft === draft.value}
            onClick={() => showDraft(song.draft.id)}
          >
            <Icon name={timed.includes(song) ? 'check' : 'clock'} />
            {song.draft.name}
            <span class="visually-hidden">{timed.includes(song) ? ', has lines' : ', has no lines yet'}</span>
          </button>
        ))}
        {!songs.length && (
          <button type="button" class="link" onClick={() => (isOffering.value = true)}>
            Find the season’s songs
          </button>
        )}
      </div>
      <a class={`button small ${isDone ? 'primary' : ''}`} href="#apply">
        Apply to {count(episodes.value.length, 'episode')} <Icon name="forward" />
      </a>
    </section>
  );
}
