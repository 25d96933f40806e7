import { useEffect, useMemo } from 'preact/hooks';
import { drawing, listening } from '../../state/finish.ts';
import { draft, media, opener, project } from '../../state/make.ts';
import { chosenTrack, preview, previewTrack } from '../../state/preview.ts';
import type { Project } from '../../state/project.ts';
import { saveState } from '../../state/storage.ts';
import { trackName } from '../format.ts';
import { Failure, FileButton, Note } from '../parts.tsx';
import { Playback } from '../viewer/playback.ts';
import { Stage } from '../viewer/stage.tsx';
import { Viewport } from '../viewer/viewport.ts';
import { Welcome } from '../welcome.tsx';
import { DraftTimeline } from './draft-timeline.tsx';
import { ProjectBar } from './project-bar.tsx';
import { SectionPanel } from './section-panel.tsx';
import { FontsPanel, SubtitlesPanel } from './source-panels.tsx';

const STEPS: [string, string][] = [
  ['Make', 'Cut the opening, the ending or any other song out of one subtitled episode, with its subtitles and fonts.'],
  ['Apply', 'Drop in any other episode. The songs are found by their sound, whatever the cut or the speed.'],
  ['Share', 'Each song is one small .douki file, for players, the userscript or a community library.'],
];

export function MakeView() {
  return (
    <>
      <Failure error={opener.error.value} />
      {project.value ? (
        <Editor key={project.value.id} project={project.value} />
      ) : (
        <Welcome title="Drop in a subtitled episode" steps={STEPS}>
          Its subtitles and fonts are read and its songs are found. Separate subtitle and font files can come too. Out
          of time? <a href="#sync">Sync them first</a>.
        </Welcome>
      )}
    </>
  );
}

function Editor({ project }: { project: Project }) {
  const playback = useMemo(() => new Playback(), []);
  const viewport = useMemo(() => new Viewport(project.source.duration), []);
  useEffect(() => draft.value && playback.seek(draft.value.start), []);

  return (
    <>
      <ProjectBar project={project} />
      {saveState.value === 'failed' && (
        <Note kind="error">
          This browser will not store your work: its disk is full, or storage is turned off. Download your sections
          before you close the tab.
        </Note>
      )}
      <Failure error={drawing.outcome.value.error} retry={drawing.retry} />
      <Failure error={listening.outcome.value.error} retry={listening.retry} />
      <Failure error={preview.outcome.value.error} retry={preview.retry} />
      <div class="workspace">
        <div class="column viewer">
          {media.value ? (
            <Stage media={media.value} playback={playback} subtitles={preview.outcome.value.value} range={draft.value}>
              <TrackChoice project={project} />
            </Stage>
          ) : (
            <MissingFile name={project.source.name} />
          )}
          <DraftTimeline project={project} playback={playback} viewport={viewport} />
        </div>
        <div class="column side">
          <SectionPanel project={project} playback={playback} />
        </div>
        <div class="under">
          <SubtitlesPanel project={project} />
          <FontsPanel project={project} />
        </div>
      </div>
    </>
  );
}

function TrackChoice({ project }: { project: Project }) {
  if (project.tracks.length < 2) return null;
  return (
    <select
      class="input"
      aria-label="Subtitles to preview"
      value={previewTrack.value?.id}
      onChange={(event) => (chosenTrack.value = event.currentTarget.value)}
    >
      {project.tracks.map((track) => (
        <option key={track.id} value={track.id}>
          {trackName(track)}
        </option>
      ))}
    </select>
  );
}

function MissingFile({ name }: { name: string }) {
  return (
    <div class="drop-zone">
      <h2>Your work is as you left it</h2>
      <p>
        Your sections can be downloaded and applied now. To watch or trim them, open <strong>{name}</strong> again: the
        studio does not keep a copy.
      </p>
      <FileButton primary>Open it again</FileButton>
    </div>
  );
}
