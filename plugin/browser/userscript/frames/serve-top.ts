import { toDoukiError } from '../../../core/util/errors.ts';
import { SITE } from '../guarded/site.ts';
import type { Players } from '../players.ts';
import { onMessage, post, topWindow } from './messages.ts';

/**
 * Lets the top page's panel see and control a frame's videos until `signal` aborts. Returns what to call on a change.
 */
export function serveTop(players: Players, signal: AbortSignal): () => void {
  const frame = `${Math.random()}`;
  let told = 'null';

  function tell(leaving = false): void {
    // Most frames are advertisements with no video, and say nothing.
    const status = !leaving && players.status.video ? players.status : null;
    if (JSON.stringify(status) !== told) post(topWindow, { type: 'status', frame, status });
    told = JSON.stringify(status);
  }

  onMessage((message, source, origin) => {
    if (source !== topWindow || origin !== SITE) return;
    if (message.type === 'choose') players.choose(message.choice);
    if (message.type === 'ask') {
      told = 'null';
      tell();
    }
    if (message.type === 'request') {
      void players
        .ask(message.request)
        .then(
          (answer) => ({ answer }),
          (error) => ({ problem: toDoukiError(error).message }),
        )
        .then((outcome) => post(topWindow, { type: 'answered', id: message.id, outcome }));
    }
  }, signal);
  addEventListener('pagehide', () => tell(true), { signal });
  signal.addEventListener('abort', () => tell(true));
  tell();
  return () => tell();
}
