import { languageName } from '../../../core/util/language-tags.ts';

export { formatTime } from '../../../core/time/format-time.ts';
export { languageName };

/** Seconds, from `83.5`, `1:23,5` or `0:01:23.50`. */
export function parseTime(text: string): number | undefined {
  if (!/^(\d+:){0,2}\d+([.,]\d*)?$/.test(text.trim())) return undefined;
  const parts = text.trim().replace(',', '.').split(':');
  return parts.reduce((seconds, part) => seconds * 60 + Number(part), 0);
}

/** `4.3% faster`; undefined where a rate is as good as 1. */
export function formatSpeed(rate: number): string | undefined {
  const percent = Math.round(1000 * (rate - 1)) / 10;
  return percent ? `${Math.abs(percent)}% ${percent > 0 ? 'faster' : 'slower'}` : undefined;
}

export function formatSize(bytes: number): string {
  if (bytes >= 1e9) return `${(bytes / 1e9).toFixed(1)} GB`;
  return bytes >= 1e6 ? `${(bytes / 1e6).toFixed(1)} MB` : `${Math.ceil(bytes / 1e3)} KB`;
}

export const count = (n: number, noun: string, plural = `${noun}s`) => `${n} ${n === 1 ? noun : plural}`;

export const trackName = (track: { label?: string; fileName?: string; language: string }) =>
  track.label || track.fileName || (track.language === 'und' ? 'Subtitles' : languageName(track.language));
