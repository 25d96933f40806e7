import { uniqueName } from '../../../../core/format/library-index.ts';
import { downloadLibrary } from '../../state/downloads.ts';
import { allDrafts, chosenProject, media, removeProject, switchAudio } from '../../state/make.ts';
import type { Project } from '../../state/project.ts';
import { attachment } from '../../state/reopen.ts';
import { projects, saveState } from '../../state/storage.ts';
import { formatSize, formatTime } from '../format.ts';
import { Icon, IconButton } from '../icon.tsx';
import { AudioChoice, FileButton } from '../parts.tsx';

const SAVE_STATES = { saved: 'Saved in this browser', saving: 'Saving…', failed: 'Not saved' };

export function ProjectBar({ project }: { project: Project }) {
  const { name, size, duration } = project.source;
  const labels = new Set<string>();
  const labelOf = (fileName: string) => {
    const label = uniqueName(fileName, labels);
    labels.add(label);
    return label;
  };
  return (
    <div class="file-bar">
      <div class="file-title">
        {projects.value.length > 1 ? (
          <select
            class="input"
            aria-label="File to work on"
            value={project.id}
            onChange={(event) => (chosenProject.value = event.currentTarget.value)}
          >
            {projects.value.map(({ id, source }) => (
              <option key={id} value={id}>
                {labelOf(source.name)}
              </option>
            ))}
          </select>
        ) : (
          <h2>{name}</h2>
        )}
        <p class="hint">
          {formatTime(duration, 0)} · {formatSize(size)} ·{' '}
          {attachment.value && `Shown with ${attachment.value.media.file.name} · `}
          {SAVE_STATES[saveState.value]}
        </p>
      </div>
      {media.value && <AudioChoice media={media.value} onChoose={switchAudio} />}
      <div class="actions">
        <IconButton icon="trash" label="Remove the work on this file" onClick={() => removeProject(project)} />
        <FileButton>Open another</FileButton>
        <button type="button" class="button" disabled={!allDrafts.value.length} onClick={downloadLibrary}>
          <Icon name="download" /> Download library
        </button>
      </div>
    </div>
  );
}
