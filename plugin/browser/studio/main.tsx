import { render } from 'preact';
import { sweepScratch } from './containers/scratch.ts';
import { tasks } from './state/activity.ts';
import { reportInterruption } from './state/interruption.ts';
import { keepPlace } from './state/make.ts';
import { findServer, server } from './state/server.ts';
import { projects, restoreProjects, saveState } from './state/storage.ts';
import { hasChosenView, showView } from './state/view.ts';
import { App } from './ui/app.tsx';
import { ignoreRepeatedPresses } from './ui/single-press.ts';

await Promise.all([findServer(), restoreProjects(keepPlace)]);
// Most people come to a community library to look at it.
if (server.value?.mode === 'community' && !hasChosenView()) showView('share');

const root = document.getElementById('studio') ?? document.body;
root.replaceChildren();
render(<App />, root);
ignoreRepeatedPresses();
reportInterruption();
void sweepScratch();

addEventListener('beforeunload', (event) => {
  const isUnsaved = saveState.value !== 'saved' && projects.value.length > 0;
  if (isUnsaved || tasks.value.length) event.preventDefault();
});
