import { canonicalLanguage } from '../../../../core/util/language-tags.ts';
import type { MediaTrack } from '../../jobs/types.ts';
import { accept } from '../../state/intake.ts';
import { remove, updateTrack } from '../../state/make.ts';
import { lyricsTrackId, type Project } from '../../state/project.ts';
import { formatSize, languageName, trackName } from '../format.ts';
import { Icon, IconButton } from '../icon.tsx';
import { FileButton } from '../parts.tsx';
import { CheckedInput } from './checked-input.tsx';

function setLanguage(id: string, text: string): string | undefined {
  const language = canonicalLanguage(text.trim() || 'und');
  if (!language) return 'Write a tag like en, pt-BR or ja-Latn.';
  updateTrack(id, { language });
  return undefined;
}

function originOf({ id, fileName, language, isEdited }: MediaTrack, { drafts }: Project): string {
  const timedFor = drafts.find((draft) => lyricsTrackId(draft) === id);
  if (timedFor) return `Timed here for ${timedFor.name}`;
  return `${fileName ? languageName(language) : 'From inside the file'}${isEdited ? ', edited' : ''}`;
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
          {project.original ? 'section' : 'file'}. One that is out of time goes through <a href="#sync">Sync</a> first.
        </p>
      )}
      <ul class="items">
        {project.tracks.map((track) => (
          <li key={track.id}>
            <div class="item-text">
              <strong>{trackName(track)}</strong>
              <span class="hint">{originOf(track, project)}</span>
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
