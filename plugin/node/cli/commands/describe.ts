import type { Section } from '../../../core/format/types.ts';
import type { Match } from '../../../core/match/types.ts';
import { count, table } from '../terminal/text.ts';
import { formatRange, formatTime } from '../../time.ts';

/** A section that was written, for `--json`. */
export const writtenSection = (file: string, { name, duration, source, tracks, fonts }: Section) => ({
  file,
  name,
  duration,
  start: source?.start,
  languages: tracks.map(({ language }) => language),
  fonts: fonts.map((font) => font.name),
});

/** A section in a few words. */
export function sectionSummary({ duration, source, tracks, fonts }: Section): string {
  return [
    source ? formatRange(source.start, source.start + duration) : formatTime(duration),
    tracks.map(({ language }) => language).join(' ') || 'no subtitles',
    ...(fonts.length > 0 ? [count(fonts.length, 'font')] : []),
  ].join(', ');
}

export const matchTable = (matches: readonly Match[]): string[] =>
  table([
    ['SECTION', 'START', 'END', 'FROM', 'RATE', 'CONFIDENCE'],
    ...matches.map(({ section, start, end, sectionStart, rate, confidence }) => [
      section,
      ...[start, end, sectionStart].map(formatTime),
      rate.toFixed(3),
      confidence.toFixed(2),
    ]),
  ]);
