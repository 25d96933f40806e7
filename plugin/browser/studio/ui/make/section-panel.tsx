import type { TimeRange } from '../../../../core/match/types.ts';
import { downloadSection } from '../../state/downloads.ts';
import { addDraft, chosenDraft, draft, drafts, media, remove, rename, trim } from '../../state/make.ts';
import { heardOf, type Draft, type Project } from '../../state/project.ts';
import { formatTime, parseTime } from '../format.ts';
import { Icon, IconButton } from '../icon.tsx';
import { Note } from '../parts.tsx';
import { PublishButton } from '../share/publish-button.tsx';
import type { Playback } from '../viewer/playback.ts';
import { CheckedInput } from './checked-input.tsx';
import { SectionContents } from './section-contents.tsx';

export function SectionPanel({ project, playback }: { project: Project; playback: Playback }) {
  const choose = ({ id, start }: Draft) => {
    chosenDraft.value = id;
    playback.seek(start);
  };
  return (
    <section class="card panel" aria-label="Sections">
      <h2>Sections</h2>
      {draft.value ? (
        <>
          <ul class="rows">
            {drafts.value.map((item) => (
              <li key={item.id}>
                <button type="button" class="row" aria-current={item === draft.value} onClick={() => choose(item)}>
                  <strong>{item.name}</strong>
                  <span class="hint time">
                    {formatTime(item.start, 0)} – {formatTime(item.end, 0)}
                  </span>
                </button>
              </li>
            ))}
          </ul>
          <SectionForm key={draft.value.id} project={project} draft={draft.value} playback={playback} />
        </>
      ) : (
        <>
          <p class="hint">
            {project.tracks.length
              ? 'No songs stand out in these subtitles. Drag across the waveform to mark one yourself.'
              : 'Add subtitles and the songs in them are found for you, or drag across the waveform to mark one.'}
          </p>
          <button type="button" class="button" onClick={() => addDraft(0, project.source.duration)}>
            Make the whole file one section
          </button>
        </>
      )}
    </section>
  );
}

function SectionForm({ project, draft, playback }: { project: Project; draft: Draft; playback: Playback }) {
  const heard = heardOf(draft, project);
  const problem = heard && 'problem' in heard ? heard.problem : undefined;
  return (
    <div class="section-form" aria-busy={!heard && media.value !== undefined}>
      <CheckedInput label="Name" value={draft.name} onCommit={(text) => rename(draft.id, text)} />
      <div class="pair">
        <EdgeInput draft={draft} edge="start" playback={playback} />
        <EdgeInput draft={draft} edge="end" playback={playback} />
      </div>
      {problem && <Note kind="error">This will not do: {problem}.</Note>}
      {!heard && !media.value && (
        <Note kind="warning">Open {project.source.name} again to finish this section: its audio is needed.</Note>
      )}
      <SectionContents project={project} draft={draft} playback={playback} />
      <div class="actions">
        <button type="button" class="button primary grow" onClick={() => downloadSection({ project, draft })}>
          <Icon name="download" /> Download .douki
        </button>
        <IconButton icon="trash" label={`Remove ${draft.name}`} onClick={() => remove('drafts', draft, draft.name)} />
      </div>
      <PublishButton own={{ project, draft }} />
    </div>
  );
}

function EdgeInput({ draft, edge, playback }: { draft: Draft; edge: keyof TimeRange; playback: Playback }) {
  const onCommit = (text: string) => {
    const time = parseTime(text);
    if (time === undefined) return 'Write a time like 1:23.45.';
    trim(draft.id, edge, time);
    return undefined;
  };
  return (
    <div class="edge">
      <CheckedInput label={edge === 'start' ? 'Start' : 'End'} value={formatTime(draft[edge])} onCommit={onCommit} />
      <IconButton
        icon="marker"
        label={`Move the ${edge} to the playhead`}
        onClick={() => trim(draft.id, edge, playback.time.value)}
      />
    </div>
  );
}
