import { formatTime as formatWithDecimals } from '../core/time/format-time.ts';

/** Reads `90`, `1:30.5` or `-0:01:30,5` as seconds. */
export function parseTime(text: string): number | undefined {
  const [, sign, clock] = /^([+-]?)((?:\d+:){0,2}(?:\d+[.,]?\d*|\.\d+))s?$/.exec(text.trim()) ?? [];
  if (!clock) return undefined;
  const parts = clock.replace(',', '.').split(':');
  return (sign === '-' ? -1 : 1) * parts.reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

/** Writes seconds as `1:30.50`, with hours only where there are any. */
export const formatTime = (seconds: number): string => formatWithDecimals(seconds, 2);

export const formatRange = (start: number, end: number): string => `${formatTime(start)}–${formatTime(end)}`;

export const formatHours = (seconds: number): string =>
  `${Number((seconds / 3600).toFixed(seconds < 36_000 ? 2 : 0))} h`;
