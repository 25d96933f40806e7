import type { ErrorRequestHandler } from 'express';
import { DoukiError, type ErrorCode, toDoukiError } from '../../core/util/errors.ts';
import { systemCode } from '../files/file-error.ts';

/** A refusal that is HTTP's own and has no DoukiError. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly code: ErrorCode | 'unauthorized' | 'forbidden' | 'rate-limited',
    message: string,
  ) {
    super(message);
  }
}

/** Any other code is the request's fault: 400. */
const STATUSES: Partial<Record<ErrorCode, number>> = {
  'not-found': 404,
  exists: 409,
  'too-large': 413,
  'ffmpeg-missing': 501,
  io: 500,
  internal: 500,
};

function toHttpError(error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  // Express marks what it finds wrong with a request, such as a bad percent-encoding, with a status.
  const { status = 500 } = (error ?? {}) as { status?: number };
  if (status < 500) return new HttpError(status, 'invalid-argument', (error as Error).message);
  const { code, message, cause } = toDoukiError(error);
  if (/^(ENOSPC|EDQUOT|EFBIG)$/.test(systemCode(cause) ?? ''))
    return new HttpError(507, 'io', "the server's disk is full");
  return new HttpError(STATUSES[code] ?? 400, code, message);
}

/** Answers every failure as JSON. With `discreet`, the server's own faults, which name its paths, go only to `warn`. */
export function answerErrors(warn: (message: string) => void, discreet: boolean): ErrorRequestHandler {
  // Express knows an error handler by its four parameters.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  return (error, request, response, _next) => {
    // Cutting the connection is the only way left to say that an answer is incomplete.
    if (response.headersSent || request.socket.destroyed) return void response.destroy();
    const { status, code, message } = toHttpError(error);
    if (status >= 500) warn(toDoukiError(error).message);
    for (const header of ['ETag', 'Content-Encoding', 'Content-Disposition']) response.removeHeader(header);
    response.status(status).type('json').set('Cache-Control', 'no-store');
    response.json({ code, message: discreet && status === 500 ? 'the server failed; its log says why' : message });
  };
}

export const notFound = (what: string): DoukiError => new DoukiError('not-found', `there is no ${what}`);
