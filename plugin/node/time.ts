/** Reads `90`, `1:30.5` or `-0:01:30,5` as seconds. */
export function parseTime(text: string): number | undefined {
  const [, sign, clock] = /^([+-]?)((?:\d+:){0,2}(?:\d+[.,]?\d*|\.\d+))s?$/.exec(text.trim()) ?? [];
  if (!clock) return undefined;
  const parts = clock.replace(',', '.').split(':');
  return (sign === '-' ? -1 : 1) * parts.reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

/** Writes seconds as `1:30.50`, with hours only where there are any. */
export function formatTime(seconds: number): string {
  const hundredths = Math.round(Math.max(0, seconds) * 100);
  const minutes = Math.floor(hundredths / 6000);
  const rest = ((hundredths % 6000) / 100).toFixed(2).padStart(5, '0');
  if (minutes < 60) return `${minutes}:${rest}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, '0')}:${rest}`;
}

export const formatRange = (start: number, end: number): string => `${formatTime(start)}–${formatTime(end)}`;

export const formatHours = (seconds: number): string =>
  `${Number((seconds / 3600).toFixed(seconds < 36_000 ? 2 : 0))} h`;
