import { groupSections } from '../../../../core/library/group-sections.ts';
import { accept } from '../../state/intake.ts';
import {
  added,
  addLibraryUrl,
  libraries,
  removeLibrary,
  served,
  switchedOff,
  switchLibrary,
  unusable,
  type Library,
} from '../../state/libraries.ts';
import { count } from '../format.ts';
import { Icon, IconButton } from '../icon.tsx';
import { Failure, FileButton, Warnings } from '../parts.tsx';

function describe({ files, catalogues = [], failure }: Library): string {
  const catalogued = catalogues.reduce((sum, { manifest }) => sum + manifest.files, 0);
  return failure ? 'Not loaded' : count(groupSections(files).length + catalogued, 'section');
}

export function LibraryPanel() {
  const onSubmit = (event: SubmitEvent) => {
    event.preventDefault();
    void addLibraryUrl(String(new FormData(event.currentTarget as HTMLFormElement).get('url')));
  };
  return (
    <section class="card panel" aria-label="Library">
      <div class="toolbar">
        <h2>Library</h2>
        <FileButton accept={accept('library')}>
          <Icon name="plus" /> Add files
        </FileButton>
      </div>
      {libraries.value.length + unusable.value.length === 0 && (
        <p class="hint">
          Nothing to look for yet. <a href="#make">Make a section</a>, drop in .douki files or a library’s ZIP, or give
          a URL.
        </p>
      )}
      <ul class="items">
        {libraries.value.map((library) => (
          <li key={library.id}>
            <label class="choice">
              <input
                type="checkbox"
                checked={!switchedOff.value.includes(library.id)}
                onChange={(event) => switchLibrary(library.id, event.currentTarget.checked)}
              />
              <span class="item-text">
                <strong>{library.label}</strong>
                <span class="hint">{describe(library)}</span>
              </span>
            </label>
            {added.value.includes(library) && (
              <IconButton icon="close" label={`Remove ${library.label}`} onClick={() => removeLibrary(library.id)} />
            )}
          </li>
        ))}
      </ul>
      {added.value.map(({ id, failure }) => (
        <Failure key={id} error={failure?.error} retry={failure?.retry} />
      ))}
      <Warnings messages={unusable.value} />
      <Failure error={served.outcome.value.error} retry={served.retry} />
      <form class="inline-form" onSubmit={onSubmit}>
        <input
          class="input"
          name="url"
          type="url"
          required
          aria-label="Library URL"
          placeholder="https://…/douki.json"
        />
        <button class="button">Add URL</button>
      </form>
    </section>
  );
}
