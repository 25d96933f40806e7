import { canonicalLanguage } from '../../../../core/util/language-tags.ts';
import type { MediaTrack } from '../../jobs/types.ts';
import { accept } from '../../state/intake.ts';
import { adoptTrack, draft, remove, updateTrack } from '../../state/make.ts';
import type { Project } from '../../state/project.ts';
import { formatSize, formatTime, languageName, trackName } from '../format.ts';
import { Icon, IconButton } from '../icon.tsx';
import { FileButton } from '../parts.tsx';
import { CheckedInput } from './checked-input.tsx';

function setLanguage(id: string, text: string): string | undefined {
  const language = canonicalLanguage(text.trim() || 'und');
  if (!language) return 'Write a tag like en, pt-BR or ja-Latn.';
  updateTrack(id, { language });
  return undefined;
}

function originOf(track: MediaTrack, { drafts }: Project): string {
  const { draftId, isTapped, offset, isByEar, fileName, language, isEdited } = track;
  const owner = drafts.find(({ id }) => id === draftId)?.name;
  if (draftId && !owner) return 'In no section';
  if (owner && isTapped) return `Timed here for ${owner}`;
  const how = isByEar ? 'by ear' : `from ${formatTime(offset ?? 0)}`;
  const placed = owner && offset !== undefined ? `, placed on ${owner} ${how}` : '';
  return `${fileName ? languageName(language) : 'From inside the file'}${placed}${isEdited ? ', edited' : ''}`;
}

/** Offers the chosen section a track that is left from a removed one, or a lyrics file that went to another. */
function Offer({ track, project }: { track: MediaTrack; project: Project }) {
  const section = draft.value;
  if (!section || !track.draftId || track.draftId === section.id) return null;
  if (!track.isLyricsFile && project.drafts.some(({ id }) => id === track.draftId)) return null;
  return (
    <button type="button" class="link offer" onClick={() => adoptTrack(track)}>
      Use in {section.name}
    </button>
  );
}

export function SubtitlesPanel({ project }: { project: Project }) {
  return (
    <section class="card panel" aria-label="Subtitles">
      <div class="toolbar">
        <h2>Subtitles</h2>
        <FileButton accept={accept('subtitles')}>
          <Icon name="plus" /> Add subtitles
        </FileButton>
      </div>
      {project.tracks.length === 0 && (
        <p class="hint">
          None yet. Drop in ASS, SSA, SRT, WebVTT or TTML files that are timed against this{' '}
          {project.original ? 'section' : 'file'}, or an LRC that is timed from its song’s start. One that is out of
          time goes through <a href="#sync">Sync</a> first.
        </p>
      )}
      <ul class="items">
        {project.tracks.map((track) => (
          <li key={track.id}>
            <div class="item-text">
              <strong>{trackName(track)}</strong>
              <span class="hint">{originOf(track, project)}</span>
              <Offer track={track} project={project} />
            </div>
            <CheckedInput label="Language" value={track.language} onCommit={(text) => setLanguage(track.id, text)} />
            <IconButton
              icon="close"
              label={`Remove ${trackName(track)}`}
              onClick={() => remove('tracks', track, trackName(track))}
            />
          </li>
        ))}
      </ul>
    </section>
  );
}

export function FontsPanel({ project }: { project: Project }) {
  return (
    <section class="card panel" aria-label="Fonts">
      <div class="toolbar">
        <h2>Fonts</h2>
        <FileButton accept={accept('font')}>
          <Icon name="plus" /> Add fonts
        </FileButton>
      </div>
      {project.fonts.length === 0 && (
        <p class="hint">None yet. Drop in the fonts that the styles name; a section takes only the letters it uses.</p>
      )}
      <ul class="items scrolls">
        {project.fonts.map((font) => (
          <li key={font}>
            <div class="item-text">
              <strong>{font.name}</strong>
              <span class="hint">{formatSize(font.data.length)}</span>
            </div>
            <IconButton icon="close" label={`Remove ${font.name}`} onClick={() => remove('fonts', font, font.name)} />
          </li>
        ))}
      </ul>
    </section>
  );
}
