import { useSignal } from '@preact/signals';
import type { Server } from '../../state/server.ts';
import { Icon } from '../icon.tsx';
import { Note } from '../parts.tsx';

/** By what the userscript writes into the link's `data-douki-library` when it takes the click. */
const NEXT_STEP: Record<string, string> = {
  panel: 'Confirm in the Douki panel, at the top right.',
  menu: 'To confirm, choose “Open Douki” in your manager’s menu.',
};

/** A viewer's way from a community library's page to subtitles. */
export function WatchSteps({ server }: { server: Server }) {
  const answer = useSignal<string | undefined>(undefined);
  const onAdd = (event: MouseEvent) => {
    event.preventDefault();
    answer.value = (event.currentTarget as HTMLElement).dataset.doukiLibrary;
  };
  const nextStep = answer.value && NEXT_STEP[answer.value];
  return (
    <section class="card panel" aria-label="Watch with these subtitles">
      <h2>Watch with these subtitles</h2>
      <ol class="watch-steps">
        <li>
          <strong>Get Douki</strong>
          <p class="hint">It needs a userscript manager, such as Violentmonkey, and updates from this library.</p>
          <a class="button" href="douki.user.js">
            <Icon name="download" /> Install the userscript
          </a>
        </li>
        <li>
          <strong>Give it these songs</strong>
          <p class="hint" role="status">
            {nextStep || 'Douki asks you before it adds anything.'}
          </p>
          <a class="button primary" href={server.library} data-douki-library="" onClick={onAdd}>
            <Icon name="plus" /> Add this library
          </a>
        </li>
        <li>
          <strong>Press play</strong>
          <p class="hint">On a site with a video, choose “Open Douki” in the manager’s menu and turn it on.</p>
        </li>
      </ol>
      {answer.value !== undefined && !nextStep && (
        <Note kind="warning">
          <p>
            The userscript did not answer. If you have just installed it,{' '}
            <button type="button" class="link" onClick={() => location.reload()}>
              reload this page
            </button>
            . In Chrome, the manager also needs “Allow User Scripts”, on its details page under Extensions.
          </p>
        </Note>
      )}
      {!isSecureContext && (
        <Note kind="warning">
          This page is not on HTTPS, so others on the network could alter the userscript or its updates.
        </Note>
      )}
    </section>
  );
}
