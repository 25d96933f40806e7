// A page cannot open a video again by itself, so a reload ends the listening to episodes. The next page says so.
import { notify } from './activity.ts';

const KEY = 'douki-studio-interrupted';

let listeners = 0;

export async function markListening<T>(work: () => Promise<T>): Promise<T> {
  listeners++;
  return work().finally(() => listeners--);
}

export function reportInterruption(): void {
  try {
    if (sessionStorage.getItem(KEY)) {
      notify('warning', 'The reload stopped the listening. The studio keeps no copy of a video: drop yours in again.');
    }
    sessionStorage.removeItem(KEY);
    addEventListener('pagehide', ({ persisted }) => listeners && !persisted && sessionStorage.setItem(KEY, 'yes'));
  } catch {
    // Storage is turned off, and the empty view has to speak for itself.
  }
}
