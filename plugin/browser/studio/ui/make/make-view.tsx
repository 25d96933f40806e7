import { useEffect, useMemo } from 'preact/hooks';
import { listNames } from '../../state/activity.ts';
import { drawing, listening } from '../../state/finish.ts';
import { lines, tool } from '../../state/lines.ts';
import { pass } from '../../state/lyrics.ts';
import { draft, media, opener, project } from '../../state/make.ts';
import { chosenTrack, preview, previewTrack } from '../../state/preview.ts';
import { clamp, heardOf, tracksFor, type Project } from '../../state/project.ts';
import { attachment, attachVideo } from '../../state/reopen.ts';
import { saveState } from '../../state/storage.ts';
import { trackName } from '../format.ts';
import { Failure, FileButton, Note } from '../parts.tsx';
import { Playback } from '../viewer/playback.ts';
import { sectionTransport } from '../viewer/section-transport.ts';
import { Stage } from '../viewer/stage.tsx';
import { Viewport } from '../viewer/viewport.ts';
import { Welcome } from '../welcome.tsx';
import { blankMedia } from './blank-media.ts';
import { DraftTimeline } from './draft-timeline.tsx';
import { LineTimeline } from './lines/line-timeline.tsx';
import { LinesPanel } from './lines/lines-panel.tsx';
import { TapPanel } from './lyrics/tap-panel.tsx';
import { WordsPanel } from './lyrics/words-panel.tsx';
import { ProjectBar } from './project-bar.tsx';
import { SectionPanel } from './section-panel.tsx';
import { FontsPanel, SubtitlesPanel } from './source-panels.tsx';

/** Pixels of the window for each second, when lines are first shown. A judgement: their words can still be read. */
const LINES_SCALE = 40;

const STEPS: [string, string][] = [
  [
    'Make',
    'Cut the opening, the ending or any other song out of one episode, with its own lines or ones that you time.',
  ],
  ['Apply', 'Drop in the other episodes. The songs are found by their sound, whatever the cut or the speed.'],
  ['Share', 'Each song is one small .douki file, for players, the userscript or a community library.'],
];

export function MakeView() {
  return (
    <>
      <Failure error={opener.error.value} />
      {project.value ? (
        <Editor key={project.value.id} project={project.value} />
      ) : (
        <Welcome title="Drop in an episode, or a whole season" steps={STEPS} takesFolder>
          Songs are found in the subtitles, or by sound in a raw season. Tap along to time their lyrics. A .douki file
          opens for editing. Subtitles out of time? <a href="#sync">Sync them first</a>.
        </Welcome>
      )}
    </>
  );
}

function Editor({ project }: { project: Project }) {
  const { original, source } = project;
  const playback = useMemo(() => new Playback(), []);
  const viewport = useMemo(() => new Viewport(source.duration), []);
  const blank = useMemo(() => original && blankMedia(original.duration), []);
  const { media: video = media.value, matches } = attachment.value ?? {};
  const shown = video ?? blank;
  const transport = useMemo(
    () => (matches ? sectionTransport(playback, matches, source.duration) : playback),
    [matches],
  );
  useEffect(() => {
    // A reopened section may have no picture, so it opens on a line.
    const first = original && lines.value.at(0);
    if (draft.value) transport.seek(first ? (first.start + first.end) / 2 : draft.value.start);
  }, [transport]);

  const section = draft.value;
  const openTool = section && tool.value !== 'sections' ? tool.value : undefined;
  useEffect(() => {
    if (!section || !openTool) return undefined;
    const { start, span } = viewport;
    viewport.show(section.start - 1, Math.min(innerWidth / LINES_SCALE, section.end - section.start + 2));
    transport.seek(clamp(transport.time.value, section.start, section.end));
    viewport.reveal(transport.time.value);
    return () => {
      viewport.show(start, span);
      // The panel that had the focus is gone.
      if (document.activeElement === document.body) document.getElementById('edit-lines')?.focus();
    };
  }, [!openTool]);

  const viewer = { project, playback: transport, viewport };
  const side = () => {
    if (!section || !openTool) return <SectionPanel project={project} playback={transport} />;
    const props = { draft: section, playback: transport, canHear: video !== undefined };
    if (openTool === 'lines') return <LinesPanel project={project} {...props} />;
    return pass.value ? <TapPanel key={pass.value} pass={pass.value} {...props} /> : <WordsPanel {...props} />;
  };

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
      {original && !video && <NoVideo madeFrom={original.source?.file} />}
      <div class={`workspace ${openTool ? `with-${openTool}` : ''}`}>
        <div class="column viewer">
          {shown ? (
            <Stage
              media={shown}
              playback={playback}
              subtitles={preview.outcome.value.value}
              range={section}
              matches={matches}
              clock={{ transport, duration: source.duration }}
            >
              {openTool !== 'lyrics' && <TrackChoice project={project} />}
            </Stage>
          ) : (
            <MissingFile project={project} />
          )}
          {section && (openTool || original) ? (
            <LineTimeline draft={section} {...viewer} />
          ) : (
            <DraftTimeline {...viewer} />
          )}
        </div>
        <div class="column side">{side()}</div>
        <div class="under">
          <SubtitlesPanel project={project} />
          <FontsPanel project={project} />
        </div>
      </div>
    </>
  );
}

function TrackChoice({ project }: { project: Project }) {
  const tracks = tracksFor(draft.value, project);
  if (tracks.length < 2) return null;
  return (
    <select
      class="input"
      aria-label="Subtitles to preview"
      value={previewTrack.value?.id}
      onChange={(event) => (chosenTrack.value = event.currentTarget.value)}
    >
      {tracks.map((track) => (
        <option key={track.id} value={track.id}>
          {trackName(track)}
        </option>
      ))}
    </select>
  );
}

function NoVideo({ madeFrom }: { madeFrom: string | undefined }) {
  return (
    <div class="no-video">
      <p>
        You can edit this section as it is. To hear it, add{' '}
        {madeFrom ? (
          <>
            <strong>{madeFrom}</strong> or any other
          </>
        ) : (
          'any'
        )}{' '}
        video that has the song.
      </p>
      <FileButton onFiles={([file]) => attachVideo(file)}>Add its video</FileButton>
    </div>
  );
}

function MissingFile({ project }: { project: Project }) {
  const name = <strong>{project.source.name}</strong>;
  const unheard = project.drafts
    .filter((each) => !heardOf(each, project))
    .toSorted((a, b) => Number(b === draft.value) - Number(a === draft.value))
    .map((each) => (each === draft.value ? 'this section' : each.name));
  const isComplete =
    project.drafts.length > 0 && project.drafts.every((each) => 'fingerprint' in (heardOf(each, project) ?? {}));
  return (
    <div class="drop-zone">
      <h2>{unheard.length ? 'The video is needed to finish' : 'Your work is as you left it'}</h2>
      {isComplete ? (
        <p>
          Your sections can be downloaded and applied now. To watch or trim them, open {name} again: the studio does not
          keep a copy.
        </p>
      ) : (
        <p>
          Open {name} again to {unheard.length ? `finish ${listNames(unheard)}` : 'go on'}: the studio does not keep a
          copy. Your edits are saved.
        </p>
      )}
      <FileButton primary>Open it again</FileButton>
    </div>
  );
}
