import { DoukiError } from '../../../core/util/errors.ts';
import { MAX_UNPACKED_BYTES } from '../../../core/format/layout.ts';

/** Seconds without a byte after which a server is given up on. */
const PATIENCE = 20;

function networkError(error: unknown, url: string): DoukiError {
  if (error instanceof DoukiError) return error;
  // fetch says only "fetch failed"; the reason is underneath.
  const { message, code } = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
  return new DoukiError('network', `the download failed (${message || code})`, { url, cause: error });
}

/** Downloads a section or an index. `url` in the result is where redirects ended. */
export async function download(url: string, signal?: AbortSignal): Promise<{ bytes: Uint8Array; url: string }> {
  const stalled = new AbortController();
  const giveUp = () => stalled.abort(new DoukiError('network', `the server sent nothing for ${PATIENCE} s`, { url }));
  const timer = setTimeout(giveUp, PATIENCE * 1000);
  try {
    const response = await fetch(url, {
      signal: AbortSignal.any(signal ? [stalled.signal, signal] : [stalled.signal]),
    });
    if (!response.ok) {
      const message = `the server answered ${response.status} ${response.statusText}`.trim();
      throw new DoukiError([404, 410].includes(response.status) ? 'not-found' : 'network', message, { url });
    }
    const parts: Uint8Array[] = [];
    let size = 0;
    for await (const part of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      size += part.length;
      if (size > MAX_UNPACKED_BYTES) throw new DoukiError('too-large', 'the download is over 64 MiB', { url });
      parts.push(part);
      timer.refresh();
    }
    return { bytes: Buffer.concat(parts), url: response.url };
  } catch (error) {
    signal?.throwIfAborted();
    throw networkError(error, url);
  } finally {
    clearTimeout(timer);
    // Closes the connection of an answer that was not read to its end.
    stalled.abort();
  }
}
