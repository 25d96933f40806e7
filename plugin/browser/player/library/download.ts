import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import { MAX_UNPACKED_BYTES } from '../../../core/format/layout.ts';
import type { Download } from '../engine/protocol.ts';
import type { Fetch } from '../types.ts';

/** The pauses before each new try. More rides out a longer outage, and reports a CORS refusal later. */
const BACK_OFF_MS = [400, 1000, 2200];
/** How long a server may send nothing. Shorter gives up on one that is starting cold. */
const STALL_MS = 12_000;
/** No try starts later than this, so a server that never answers is reported in under half a minute. */
const PATIENCE_MS = 15_000;
/** The longest `Retry-After` that is waited for. */
const MAX_RETRY_AFTER_MS = 10_000;
/** How long the two last resorts may take: the cached copy, and the test for a CORS refusal. */
const LAST_RESORT_MS = 2000;

/** A failure that another try may not meet. */
class Transient extends Error {
  /** Milliseconds that the server asked us to wait. */
  retryAfter = 0;
  /** No response was seen, which is also how a browser reports a CORS refusal. */
  unanswered = false;
}

/**
 * Downloads a library file through the HTTP cache, revalidating it. Transient failures are retried, and if they last,
 * a cached copy is used. Rejects with a DoukiError that names the URL and the cause.
 */
export async function download(url: string, signal: AbortSignal, injected?: Fetch): Promise<Download> {
  const fetcher: Fetch = injected ?? ((...request) => fetch(...request));
  const deadline = Date.now() + PATIENCE_MS;
  for (let tries = 1; ; tries++) {
    try {
      return await attempt(url, fetcher, 'no-cache', STALL_MS, signal);
    } catch (error) {
      if (!(error instanceof Transient)) throw toDoukiError(error, 'network', url);
      // The jitter keeps viewers who failed together from returning together.
      const pause = Math.max(error.retryAfter, BACK_OFF_MS[tries - 1] * (0.8 + 0.4 * Math.random()));
      if (tries <= BACK_OFF_MS.length && Date.now() + pause < deadline) await sleep(pause, signal);
      else return lastResort(url, fetcher, error, signal);
    }
  }
}

/** The absolute form of a URL, if it has one. */
export function resolveUrl(url: string | URL, base: string): string | undefined {
  try {
    return new URL(url, base).href;
  } catch {
    return undefined;
  }
}

async function lastResort(url: string, fetcher: Fetch, failure: Transient, signal: AbortSignal): Promise<Download> {
  try {
    return await attempt(url, fetcher, 'force-cache', LAST_RESORT_MS, signal);
  } catch {
    const refused = failure.unanswered && (await answersWithoutCors(url, fetcher, signal));
    const cause = refused
      ? `the server does not allow ${location.origin} to read it (CORS): it must send Access-Control-Allow-Origin`
      : failure.message;
    throw new DoukiError('network', cause, { url, cause: failure.cause });
  }
}

async function answersWithoutCors(url: string, fetcher: Fetch, signal: AbortSignal): Promise<boolean> {
  const init = { method: 'HEAD', mode: 'no-cors', credentials: 'omit', cache: 'no-store' } as const;
  return watch(LAST_RESORT_MS, signal, (abort) => fetcher(url, { ...init, signal: abort })).then(
    (response) => response.type === 'opaque',
    () => false,
  );
}

function attempt(url: string, fetcher: Fetch, cache: RequestCache, stallMs: number, signal: AbortSignal) {
  return watch(stallMs, signal, async (abort, onProgress) => {
    let response: Response;
    try {
      response = await fetcher(url, { cache, signal: abort });
    } catch (cause) {
      const message = `no connection, or a CORS refusal (${toDoukiError(cause).message})`;
      throw Object.assign(new Transient(message, { cause }), { unanswered: true });
    }
    if (!response.ok) throw statusError(response);
    // An injected fetch may have asked a proxy, whose URL says nothing of where the sections are.
    return { bytes: await readBody(response, onProgress), url: response.redirected ? response.url : url };
  });
}

function statusError({ status, statusText, headers }: Response): Error {
  const message = `the server answered HTTP ${status} ${statusText}`.trim();
  if (status === 404 || status === 410) return new DoukiError('not-found', `not found: ${message}`);
  if (status < 500 && status !== 408 && status !== 429) return new DoukiError('network', message);
  const retryAfter = Math.min(Number(headers.get('retry-after')) * 1000 || 0, MAX_RETRY_AFTER_MS);
  return Object.assign(new Transient(message), { retryAfter });
}

async function readBody(response: Response, onProgress: () => void): Promise<Uint8Array> {
  const checkSize = (size: number) => {
    if (size > MAX_UNPACKED_BYTES) throw new DoukiError('too-large', 'the file is too large: over 64 MiB');
  };
  checkSize(Number(response.headers.get('content-length')));
  const reader = response.body?.getReader();
  if (!reader) return new Uint8Array(await response.arrayBuffer());

  const chunks: Uint8Array[] = [];
  let size = 0;
  for (;;) {
    const { value } = await reader.read().catch((cause) => {
      throw new Transient('the connection was lost, and the download is truncated', { cause });
    });
    if (!value) break;
    onProgress();
    checkSize((size += value.length));
    chunks.push(value);
  }
  const bytes = new Uint8Array(size);
  for (const chunk of chunks.reverse()) bytes.set(chunk, (size -= chunk.length));
  return bytes;
}

/** Runs `work` until it stalls or `signal` aborts. It does not rely on `work` to heed the signal that it is given. */
function watch<Result>(
  stallMs: number,
  signal: AbortSignal,
  work: (signal: AbortSignal, onProgress: () => void) => Promise<Result>,
): Promise<Result> {
  const over = new AbortController();
  let timer: ReturnType<typeof setTimeout>;
  return new Promise<Result>((resolve, reject) => {
    const onProgress = () => {
      over.signal.throwIfAborted();
      clearTimeout(timer);
      timer = setTimeout(() => reject(new Transient(`timed out: nothing came for ${stallMs / 1000} s`)), stallMs);
    };
    signal.throwIfAborted();
    signal.addEventListener('abort', () => reject(signal.reason), { signal: over.signal });
    onProgress();
    work(over.signal, onProgress).then(resolve, reject);
  }).finally(() => {
    clearTimeout(timer);
    over.abort();
  });
}

/** Ends early if `signal` aborts. */
function sleep(ms: number, signal: AbortSignal): Promise<unknown> {
  return watch(ms, signal, () => new Promise(() => {})).catch(() => {});
}
