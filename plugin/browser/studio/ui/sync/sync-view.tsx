import { useEffect, useMemo } from 'preact/hooks';
import { trySyncSample } from '../../state/intake.ts';
import type { Media } from '../../state/media.ts';
import { fonts, media, opener, previewed, result, subtitles, switchAudio } from '../../state/sync.ts';
import { Failure, VideoBar } from '../parts.tsx';
import { Playback } from '../viewer/playback.ts';
import { Stage } from '../viewer/stage.tsx';
import { Viewport } from '../viewer/viewport.ts';
import { Welcome } from '../welcome.tsx';
import { SyncPanel } from './sync-panel.tsx';
import { SyncPlot } from './sync-plot.tsx';
import { SyncTimeline } from './sync-timeline.tsx';

const STEPS: [string, string][] = [
  ['Drop both in', 'Any SRT, WebVTT, ASS or TTML file, in any language. It needs no fingerprint.'],
  ['See what moved', 'The lines are matched to the speech: the offset, the speed, and every ad break and cut.'],
  ['Take it away', 'Download the same file with new times, or make a section that fits every other release.'],
];

/** Seconds across the timeline at first: few enough to tell one line from the next. */
const FIRST_SPAN = 40;

export function SyncView() {
  const waiting = subtitles.value?.file.name;
  return (
    <>
      <Failure error={opener.error.value} />
      {media.value ? (
        <>
          <VideoBar media={media.value} onChooseAudio={switchAudio} />
          <Workspace key={media.value.file} media={media.value} />
        </>
      ) : (
        <Welcome
          title={waiting ? `Now drop in the video for ${waiting}` : 'Drop in a video and its subtitles'}
          steps={STEPS}
          onSample={trySyncSample}
        >
          Subtitles that are early, late or made for another cut are put in time with the speech.
        </Welcome>
      )}
    </>
  );
}

function Workspace({ media }: { media: Media }) {
  const playback = useMemo(() => new Playback(), []);
  const viewport = useMemo(() => new Viewport(media.duration), []);
  const synced = result.value?.synced;
  const script = ((previewed.value === 'after' && synced) || subtitles.value?.track)?.script;
  const shown = useMemo(() => (script ? { script, fonts: fonts.value } : undefined), [script, fonts.value]);

  // Show the first line, unless the person has already gone somewhere else.
  useEffect(() => {
    const first = result.value?.places.find(Boolean);
    if (!first || playback.time.peek() !== 0) return;
    viewport.show(first.start - FIRST_SPAN / 4, FIRST_SPAN);
    playback.seek((first.start + first.end) / 2);
  }, [synced]);

  return (
    <div class="workspace">
      <div class="column viewer">
        <Stage media={media} playback={playback} subtitles={shown}>
          {result.value?.verdict === 'fits' && <PreviewChoice />}
        </Stage>
        <SyncTimeline playback={playback} viewport={viewport} />
        {result.value && <SyncPlot report={result.value.report} />}
      </div>
      <div class="column side">
        <SyncPanel media={media} playback={playback} />
      </div>
    </div>
  );
}

function PreviewChoice() {
  return (
    <div class="switch" role="radiogroup" aria-label="Times to preview">
      {(['before', 'after'] as const).map((when) => (
        <label key={when}>
          <input
            class="visually-hidden"
            type="radio"
            name="previewed"
            checked={previewed.value === when}
            onChange={() => (previewed.value = when)}
          />
          {when === 'before' ? 'Before' : 'After'}
        </label>
      ))}
    </div>
  );
}
