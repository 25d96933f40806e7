// What a request must pass: where it comes from, who sends it, and the form of its parameters.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { Request, RequestHandler } from 'express';
import { rateLimit } from 'express-rate-limit';
import { DoukiError } from '../../core/util/errors.ts';
import { HttpError } from './http-error.ts';
import type { Sharing } from './settings.ts';

/** The studio runs wasm and workers, plays local files, and fetches libraries from wherever its user says. */
const CONTENT_POLICY = [
  "default-src 'self' blob: data:",
  "script-src 'self' blob: 'wasm-unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  'connect-src * blob: data:',
  "object-src 'none'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

export const safeHeaders: RequestHandler = (_request, response, next) => {
  response.set({ 'Content-Security-Policy': CONTENT_POLICY, 'X-Content-Type-Options': 'nosniff' });
  next();
};

const isFollowedLink = (request: Request) =>
  request.method === 'GET' && request.path === '/' && request.get('Sec-Fetch-Dest') === 'document';

/**
 * Keeps other sites away from the local server. The Host check defeats DNS rebinding, where a site's own name is made
 * to point here; Origin and Sec-Fetch-Site expose the forms, images and fetches of a page elsewhere.
 */
export const ownOriginOnly: RequestHandler = (request, response, next) => {
  const host = request.get('Host')?.toLowerCase() ?? '';
  const [, port = '80'] = /^(?:127\.0\.0\.1|localhost)(?::(\d+))?$/.exec(host) ?? [undefined, ''];
  if (Number(port) !== request.socket.localPort) {
    throw new HttpError(403, 'forbidden', 'this server answers only as 127.0.0.1 or localhost; share with --host');
  }
  const origin = request.get('Origin') ?? `http://${host}`;
  const site = request.get('Sec-Fetch-Site') ?? 'none';
  if (origin !== `http://${host}` || !(site === 'none' || site === 'same-origin' || isFollowedLink(request))) {
    throw new HttpError(403, 'forbidden', 'this server answers only its own pages; share with --host');
  }
  response.set('Cross-Origin-Resource-Policy', 'same-origin');
  next();
};

/** Any page may call a community library. That includes writes: a browser never sends the token of its own accord. */
export const anyOrigin: RequestHandler = (request, response, next) => {
  response.set({
    'Access-Control-Allow-Origin': '*',
    'Access-Control-Expose-Headers': 'ETag, Retry-After',
    'Cross-Origin-Resource-Policy': 'cross-origin',
  });
  if (request.method !== 'OPTIONS') return next();
  response.set({
    'Access-Control-Allow-Methods': 'GET, HEAD, POST, DELETE',
    'Access-Control-Allow-Headers': 'Authorization, *',
    'Access-Control-Max-Age': '86400',
  });
  response.status(204).end();
};

const digest = (text: string) => createHash('sha256').update(text).digest();

/** What a write must pass. The rate limit comes first, so that it counts guesses at the token too. */
export function publishersOnly({ token, writesAMinute }: Sharing): RequestHandler[] {
  const limiter = rateLimit({
    windowMs: 60_000,
    limit: writesAMinute,
    standardHeaders: true,
    legacyHeaders: false,
    // Its checks print advice for programmers whenever a client sends a forwarding header.
    validate: false,
    handler: (_request, _response, next) =>
      next(new HttpError(429, 'rate-limited', `over ${writesAMinute} changes a minute; wait a minute and try again`)),
  });
  const checkToken: RequestHandler = (request, response, next) => {
    const given = /^Bearer +(.+)$/i.exec(request.get('Authorization') ?? '')?.[1];
    if (given && timingSafeEqual(digest(given), digest(token))) return next();
    response.set('WWW-Authenticate', 'Bearer');
    throw new HttpError(401, 'unauthorized', given ? 'the upload token is wrong' : 'this needs the upload token');
  };
  return [limiter, checkToken];
}

export function textParameter(request: Request, name: string): string | undefined {
  const value = request.query[name];
  if (value === undefined || typeof value === 'string') return value;
  throw new DoukiError('invalid-argument', `"${name}" must be given once`);
}

export function wholeParameter(request: Request, name: string, fallback: number): number {
  const text = textParameter(request, name) ?? `${fallback}`;
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new DoukiError('invalid-argument', `"${name}" must be a whole number`);
}
