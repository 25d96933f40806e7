import { useEffect, useMemo, useRef } from 'preact/hooks';
import { opener, result, switchAudio, watch } from '../../state/apply.ts';
import type { Episode } from '../../state/episode.ts';
import type { Media } from '../../state/media.ts';
import { episodes, isListed, startSeason, watched } from '../../state/season.ts';
import { Icon, IconButton } from '../icon.tsx';
import { Failure, FileButton, VideoBar } from '../parts.tsx';
import { SeasonBar } from '../season/season-parts.tsx';
import { Playback } from '../viewer/playback.ts';
import { Stage } from '../viewer/stage.tsx';
import { Viewport } from '../viewer/viewport.ts';
import { Welcome } from '../welcome.tsx';
import { EpisodeList } from './episode-list.tsx';
import { LibraryPanel } from './library-panel.tsx';
import { MatchTimeline } from './match-timeline.tsx';
import { ResultPanel } from './result-panel.tsx';
import { SeasonPanel } from './season-panel.tsx';

export function ApplyView() {
  const open = watched.value;
  const lastWatched = useRef<Episode>(undefined);
  if (open) lastWatched.current = open.episode;
  const showsList = isListed.value && !open;
  return (
    <>
      <Failure error={opener.error.value} />
      {showsList && (
        <SeasonBar episodes={episodes.value}>
          <FileButton>
            <Icon name="plus" /> Add more
          </FileButton>
          <button type="button" class="button" onClick={() => startSeason([])}>
            Clear the list
          </button>
        </SeasonBar>
      )}
      {open && (
        <VideoBar media={open.media} onChooseAudio={switchAudio}>
          {isListed.value && <EpisodeSteps episode={open.episode} />}
        </VideoBar>
      )}
      <div class="workspace">
        <div class="column viewer">
          {open && <Viewer key={open.episode} {...open} />}
          {showsList && <EpisodeList cameFrom={lastWatched.current} />}
          {!open && !showsList && (
            <Welcome title="Drop in an episode, or a season" takesFolder>
              The library’s sections are found in each by their sound, and their subtitles are put in place. The
              episodes’ own subtitle files can come too.
            </Welcome>
          )}
        </div>
        <div class="column side">
          <LibraryPanel />
          {open && <ResultPanel episode={open.episode} />}
          {showsList && <SeasonPanel />}
        </div>
      </div>
    </>
  );
}

function EpisodeSteps({ episode }: { episode: Episode }) {
  const back = useRef<HTMLButtonElement>(null);
  useEffect(() => back.current?.focus(), []);
  const playable = episodes.value.filter((other) => other === episode || other.search.value.status !== 'failed');
  const step = (by: number) => watch(playable[(playable.indexOf(episode) + by + playable.length) % playable.length]);
  return (
    <div class="actions">
      <button type="button" class="button" ref={back} onClick={() => (watched.value = undefined)}>
        <Icon name="list" /> All episodes
      </button>
      <IconButton icon="back" label="Previous episode" onClick={() => step(-1)} />
      <span class="hint">
        {episodes.value.indexOf(episode) + 1} of {episodes.value.length}
      </span>
      <IconButton icon="forward" label="Next episode" onClick={() => step(1)} />
    </div>
  );
}

function Viewer({ episode, media }: { episode: Episode; media: Media }) {
  const playback = useMemo(() => new Playback(), []);
  const viewport = useMemo(() => new Viewport(media.duration), []);
  const { value: subtitles } = result.outcome.value;

  // Show what was found, unless the person has already gone somewhere else.
  useEffect(() => {
    if (subtitles && playback.time.peek() === 0) playback.seek(subtitles.posterTime);
  }, [subtitles]);

  return (
    <>
      <Stage media={media} playback={playback} subtitles={subtitles} />
      <MatchTimeline episode={episode} playback={playback} viewport={viewport} />
    </>
  );
}
