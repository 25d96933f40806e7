import { listNames } from '../../state/activity.ts';
import { downloadLibrary, downloadSection } from '../../state/downloads.ts';
import type { OwnSection } from '../../state/finish.ts';
import { allDrafts, rename } from '../../state/make.ts';
import { sourceOf, suggestName } from '../../state/naming.ts';
import { waitingFiles } from '../../state/publish.ts';
import { refusal, server, signIn, token } from '../../state/server.ts';
import { formatTime } from '../format.ts';
import { Icon, IconButton } from '../icon.tsx';
import { Note } from '../parts.tsx';
import { PublishButton } from './publish-button.tsx';
import { ServerLibrary } from './server-library.tsx';
import { WatchSteps } from './watch-steps.tsx';

export function ShareView() {
  return (
    <div class="workspace">
      <div class="column viewer">
        {server.value?.mode === 'community' && <WatchSteps server={server.value} />}
        {server.value ? <ServerLibrary server={server.value} /> : <WaysToShare />}
      </div>
      <div class="column side">
        <OwnSections />
        {server.value?.mode === 'community' && <TokenPanel />}
      </div>
    </div>
  );
}

function OwnSections() {
  return (
    <section class="card panel" aria-label="My sections">
      <h2>My sections</h2>
      {allDrafts.value.length === 0 ? (
        <p class="hint">
          None yet. <a href="#make">Make one</a> from a subtitled episode.
        </p>
      ) : (
        <>
          <ul class="items own-sections">
            {allDrafts.value.map((own) => (
              <li key={own.draft.id}>
                <div class="item-text">
                  <strong>{own.draft.name}</strong>
                  <span class="hint">
                    {formatTime(own.draft.end - own.draft.start, 0)} · {own.project.source.name}
                  </span>
                  <Suggestion own={own} />
                </div>
                <PublishButton own={own} />
                <IconButton icon="download" label={`Download ${own.draft.name}`} onClick={() => downloadSection(own)} />
              </li>
            ))}
          </ul>
          <button type="button" class="button primary" onClick={downloadLibrary}>
            <Icon name="download" /> Download library
          </button>
        </>
      )}
    </section>
  );
}

/** The names that songs are given when they are found. */
const GENERIC_NAME = /^(opening|ending|insert|section)(-\d+)?( \(\d+\))?$/;

function Suggestion({ own }: { own: OwnSection }) {
  const { id, name } = own.draft;
  const suggestion = GENERIC_NAME.test(name) && suggestName(name, sourceOf(own));
  if (!suggestion || suggestion === name) return null;
  return (
    <button type="button" class="link suggestion" onClick={() => rename(id, suggestion)}>
      Rename to “{suggestion}”
    </button>
  );
}

function TokenPanel() {
  const onSubmit = (event: SubmitEvent) => {
    event.preventDefault();
    void signIn(String(new FormData(event.currentTarget as HTMLFormElement).get('token')).trim());
  };
  return (
    <section class="card panel" aria-label="Publishing">
      <h2>Publishing</h2>
      {token.value ? (
        <>
          <p class="hint">You can publish and remove sections until you reload or close this tab.</p>
          <button type="button" class="button" onClick={() => (token.value = undefined)}>
            Forget the token
          </button>
        </>
      ) : (
        <>
          <p class="hint">To publish or remove sections, give the upload token from whoever runs this library.</p>
          <form class="inline-form" onSubmit={onSubmit}>
            <input class="input" name="token" type="password" required aria-label="Upload token" placeholder="Token" />
            <button class="button">Unlock</button>
          </form>
          {waitingFiles.value.length > 0 && (
            <p class="hint">
              Unlocking publishes {listNames(waitingFiles.value.map(({ name }) => name))}.{' '}
              <button type="button" class="link" onClick={() => (waitingFiles.value = [])}>
                Do not publish
              </button>
            </p>
          )}
          {refusal.value && <Note kind="error">Refused: {refusal.value}</Note>}
        </>
      )}
    </section>
  );
}

function WaysToShare() {
  return (
    <section class="card panel ways" aria-label="Ways to share">
      <h2>Ways to share</h2>
      <h3>On any web host</h3>
      <p class="hint">
        Download the library, unzip it and upload the files. The address of <code>douki.json</code> is then a sync URL
        for the plugin and the userscript.
      </p>
      <pre>{`player.douki({ syncUrl: 'https://example.org/songs/douki.json' });`}</pre>
      <h3>In a folder on your computer</h3>
      <p class="hint">
        This opens the studio on a folder. It saves there, and borrows your ffmpeg for AC-3 and the like.
      </p>
      <pre>douki serve songs</pre>
      <h3>As a community library</h3>
      <p class="hint">Anyone can browse, search and download. Those who have the token can publish and remove.</p>
      <pre>DOUKI_TOKEN=… douki serve songs --host 0.0.0.0</pre>
    </section>
  );
}
