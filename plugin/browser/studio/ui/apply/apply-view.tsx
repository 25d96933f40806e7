import { useEffect, useMemo } from 'preact/hooks';
import { media, opener, result, switchAudio } from '../../state/apply.ts';
import type { Media } from '../../state/media.ts';
import { Failure, VideoBar } from '../parts.tsx';
import { Playback } from '../viewer/playback.ts';
import { Stage } from '../viewer/stage.tsx';
import { Viewport } from '../viewer/viewport.ts';
import { Welcome } from '../welcome.tsx';
import { LibraryPanel } from './library-panel.tsx';
import { MatchTimeline } from './match-timeline.tsx';
import { ResultPanel } from './result-panel.tsx';

export function ApplyView() {
  return (
    <>
      <Failure error={opener.error.value} />
      {media.value && <VideoBar media={media.value} onChooseAudio={switchAudio} />}
      <div class="workspace">
        <div class="column viewer">
          {media.value ? (
            <Viewer key={media.value.file} media={media.value} />
          ) : (
            <Welcome title="Drop in an episode to subtitle">
              The library’s sections are found in it by their sound, and their subtitles are put in place.
            </Welcome>
          )}
        </div>
        <div class="column side">
          <LibraryPanel />
          {media.value && <ResultPanel />}
        </div>
      </div>
    </>
  );
}

function Viewer({ media }: { media: Media }) {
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
      <MatchTimeline playback={playback} viewport={viewport} />
    </>
  );
}
