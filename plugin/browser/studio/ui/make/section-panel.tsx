import { downloadSection } from '../../state/downloads.ts';
import type { OwnSection } from '../../state/finish.ts';
import { editLines } from '../../state/lines.ts';
import { timeLyrics } from '../../state/lyrics.ts';
import { addDraft, chosenDraft, draft, drafts, media, remove, rename } from '../../state/make.ts';
import { heardOf, tracksOf, type Draft, type Project } from '../../state/project.ts';
import { formatTime } from '../format.ts';
import { Icon, IconButton } from '../icon.tsx';
import { Note } from '../parts.tsx';
import { PublishButton } from '../share/publish-button.tsx';
import type { Transport } from '../viewer/playback.ts';
import { CheckedInput, RangeInput } from './checked-input.tsx';
import { setSectionEdge } from './edges.ts';
import { SectionContents } from './section-contents.tsx';

export function SectionPanel({ project, playback }: { project: Project; playback: Transport }) {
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
              : 'Drag across the waveform to mark a song, and then time its lyrics by tapping. Or add subtitles, and the songs in them are found for you.'}
          </p>
          <button type="button" class="button" onClick={() => addDraft(0, project.source.duration)}>
            Make the whole file one section
          </button>
        </>
      )}
    </section>
  );
}

function SectionForm({ project, draft, playback }: { project: Project; draft: Draft; playback: Transport }) {
  const heard = heardOf(draft, project);
  const problem = heard && 'problem' in heard ? heard.problem : undefined;
  const isEmpty = tracksOf(draft, project).length === 0;
  return (
    <div class="section-form" aria-busy={!heard && media.value !== undefined}>
      <CheckedInput label="Name" value={draft.name} onCommit={(text) => rename(draft.id, text)} />
      <RangeInput range={draft} playback={playback} set={setSectionEdge} />
      {problem && <Note kind="error">This will not do: {problem}.</Note>}
      <SectionContents project={project} draft={draft} playback={playback} />
      <div class="pair">
        <button type="button" class="button" id="edit-lines" onClick={editLines}>
          <Icon name="edit" /> Edit lines
        </button>
        <button type="button" class={`button ${isEmpty ? 'primary' : ''}`} onClick={timeLyrics}>
          <Icon name="note" /> Time lyrics
        </button>
      </div>
      <div class="actions">
        <DownloadButton project={project} draft={draft} isSecondary={isEmpty} />
        {!project.original && (
          <IconButton icon="trash" label={`Remove ${draft.name}`} onClick={() => remove('drafts', draft, draft.name)} />
        )}
      </div>
      <PublishButton own={{ project, draft }} />
    </div>
  );
}

export function DownloadButton({ project, draft, isSecondary }: OwnSection & { isSecondary?: boolean }) {
  return (
    <button
      type="button"
      class={`button grow ${isSecondary ? '' : 'primary'}`}
      onClick={() => downloadSection({ project, draft })}
    >
      <Icon name="download" /> Download .douki
    </button>
  );
}
