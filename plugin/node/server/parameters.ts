import type { Request } from 'express';
import { DoukiError } from '../../core/util/errors.ts';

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
