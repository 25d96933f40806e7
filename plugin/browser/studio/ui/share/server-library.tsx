import { useSignal } from '@preact/signals';
import { safeName } from '../../../../core/util/file-names.ts';
import { notify, perform } from '../../state/activity.ts';
import { absolute, listing, mayWrite, PAGE_SIZE, removeListed, search } from '../../state/server.ts';
import type { ListedSection, Server } from '../../state/server.ts';
import { count, formatSize, formatTime, languageName } from '../format.ts';
import { Icon, IconButton } from '../icon.tsx';
import { Failure, FileButton } from '../parts.tsx';

async function copy(syncUrl: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(syncUrl);
    notify('done', 'Copied the sync URL. Give it to player.douki({ syncUrl }) or to the userscript.');
  } catch {
    // A page on plain HTTP has no clipboard.
    notify('warning', `This browser will not let the page copy. The sync URL is ${syncUrl}`);
  }
}

export function ServerLibrary({ server }: { server: Server }) {
  const isCommunity = server.mode === 'community';
  return (
    <section class="card panel" aria-label="Served library">
      <div class="toolbar">
        <div class="file-title">
          <h2>{server.name}</h2>
          <p class="hint">{isCommunity ? 'A community library' : 'A folder on this computer'}</p>
        </div>
        {mayWrite.value && (
          <FileButton accept=".douki,.zip">
            <Icon name="upload" /> {isCommunity ? 'Publish files' : 'Add files'}
          </FileButton>
        )}
      </div>
      {isCommunity && (
        <div class="field">
          <label for="sync-url">Sync URL of the whole library, for the plugin or the userscript</label>
          <div class="inline-form">
            <input
              id="sync-url"
              class="input"
              readOnly
              value={server.library}
              onFocus={(e) => e.currentTarget.select()}
            />
            <button type="button" class="button" onClick={() => copy(server.library)}>
              <Icon name="copy" /> Copy
            </button>
          </div>
        </div>
      )}
      <input
        class="input"
        type="search"
        aria-label="Search the library"
        placeholder="Search by name, source file or language"
        value={search.value.words}
        onInput={(event) => (search.value = { words: event.currentTarget.value, offset: 0 })}
      />
      <Listing isCommunity={isCommunity} />
    </section>
  );
}

function Listing({ isCommunity }: { isCommunity: boolean }) {
  const { value, error } = listing.outcome.value;
  const { words, offset } = search.value;
  if (!value) return error ? <Failure error={error} retry={listing.retry} /> : <p class="hint">Loading…</p>;
  const turnTo = (offset: number) => (search.value = { words, offset });
  const empty = words ? `No section matches “${words}”.` : 'This library has no sections yet.';
  return (
    <>
      <ul class="items listing">
        {value.sections.map((section) => (
          <Listed key={section.id} section={section} isCommunity={isCommunity} />
        ))}
      </ul>
      <div class="actions">
        <p class="hint grow" role="status">
          {value.total > PAGE_SIZE && `${offset + 1}–${offset + value.sections.length} of `}
          {value.total ? count(value.total, 'section') : empty}
        </p>
        {offset > 0 && (
          <button type="button" class="button small" data-repeats onClick={() => turnTo(offset - PAGE_SIZE)}>
            Previous
          </button>
        )}
        {offset + PAGE_SIZE < value.total && (
          <button type="button" class="button small" data-repeats onClick={() => turnTo(offset + PAGE_SIZE)}>
            Next
          </button>
        )}
      </div>
    </>
  );
}

function Listed({ section, isCommunity }: { section: ListedSection; isCommunity: boolean }) {
  const { name, duration, languages, size, source, url } = section;
  const isAsking = useSignal(false);
  const facts = [formatTime(duration, 0), languages.map(languageName).join(', '), formatSize(size), source?.file];
  const remove = () =>
    perform(`Removing ${name}`, async ({ signal }) => {
      isAsking.value = false;
      if (await removeListed(section, signal)) notify('done', `Removed ${name}.`);
      else notify('warning', `${name} had already been removed or replaced, so nothing was removed now.`);
    });
  return (
    <li>
      <div class="item-text">
        <strong>{name}</strong>
        <span class="hint">{facts.filter(Boolean).join(' · ')}</span>
      </div>
      {isAsking.value && (
        <button type="button" class="button small danger" onClick={remove}>
          Remove for good
        </button>
      )}
      {isCommunity && (
        <IconButton icon="copy" label={`Copy the sync URL of ${name}`} onClick={() => copy(absolute(url))} />
      )}
      <a
        class="icon-button"
        href={url}
        download={`${safeName(name, 'section')}.douki`}
        title="Download"
        aria-label={`Download ${name}`}
      >
        <Icon name="download" />
      </a>
      {mayWrite.value && (
        <IconButton
          icon={isAsking.value ? 'close' : 'trash'}
          label={`${isAsking.value ? 'Keep' : 'Remove'} ${name}`}
          onClick={() => (isAsking.value = !isAsking.value)}
        />
      )}
    </li>
  );
}
