import { DoukiError } from '../../../core/util/errors.ts';

/**
 * Bytes of a file's start that are asked for first. Chosen, not measured: enough to tell the format, and little to
 * waste on a file that cannot be read.
 */
export const FIRST_BYTES = 1 << 15;
/** Milliseconds before each further attempt. Chosen, not measured: together they are about half of what is read ahead. */
const BACK_OFF = [500, 2000, 8000];

/** Asks for the bytes of one file from `start` up to `end`, or to its end. */
export type Request = (start: number, end?: number) => Promise<Response>;

/** A failure that another attempt would not mend. */
export const refusal = (message: string) => new DoukiError('capture-failed', message);

export function checkStatus(response: Response): Response {
  if (response.ok) return response;
  discard(response);
  const { status } = response;
  const message = `The server answered ${status} when the media was read ahead.`;
  throw status >= 500 || status === 408 || status === 429 ? new Error(message) : refusal(message);
}

export function discard(response: Response): void {
  response.body?.cancel().catch(() => {});
}

/** Tries `attempt` again, after longer and longer waits, unless it throws a refusal. */
export async function retry<Result>(attempt: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
  for (const delay of BACK_OFF) {
    try {
      return await attempt();
    } catch (error) {
      if (signal.aborted || error instanceof DoukiError) throw error;
    }
    await new Promise<void>((resolve) => {
      const wake = () => {
        clearTimeout(timer);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, delay);
      signal.addEventListener('abort', wake);
    });
    signal.throwIfAborted();
  }
  return attempt();
}

/** An element's clock starts wherever the broadcast was when it connected, and nothing tells where that was. */
export const LIVE_STREAM =
  'A live stream that the browser plays by itself cannot be read ahead. Use a player with MSE.';
