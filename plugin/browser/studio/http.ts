import { DoukiError, type ErrorCode } from '../../core/util/errors.ts';

/** A server's own account of a failure, where it is `douki serve`; else the HTTP status. */
export async function httpError(status: number, body: Blob, url?: string): Promise<DoukiError> {
  const said: { code?: ErrorCode; message?: unknown } | null = await new Response(body).json().catch(() => null);
  if (said?.code && typeof said.message === 'string') return new DoukiError(said.code, said.message, { url });
  if (status === 404) return new DoukiError('not-found', 'there is no such file (HTTP 404)', { url });
  return new DoukiError('network', `the server answered with HTTP ${status}`, { url });
}

/** `fetch`, with every failure as a DoukiError that names `subject`. */
export async function request(url: string, init: RequestInit = {}, subject?: string): Promise<Response> {
  const response = await fetch(url, { cache: 'no-cache', ...init }).catch((cause) => {
    if (init.signal?.aborted) throw cause;
    const isOwn = new URL(url, location.href).origin === location.origin;
    const message = isOwn
      ? 'the server does not answer. Is it still running?'
      : 'the server does not answer, or does not let other sites read it (CORS). Download the files and drop them here';
    throw new DoukiError('network', message, { url: subject, cause });
  });
  if (!response.ok) throw await httpError(response.status, await response.blob(), subject);
  return response;
}

export const fetchBlob = async (url: string, signal?: AbortSignal) => (await request(url, { signal }, url)).blob();
