import type { Section } from '../../../core/format/types.ts';
import type { Match } from '../../../core/match/types.ts';
import type { CreatedFile } from '../../jobs/create-files.ts';
import { wrote } from '../terminal/output.ts';
import { commandLine, count, table } from '../terminal/text.ts';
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

/** Says that a section was written, and what to do with its editing kit. */
export function createdLines({ path, section, kit }: CreatedFile): string[] {
  const line = wrote(path, sectionSummary(section));
  if (!kit) return [line];
  const next = `Write the lines in Aegisub, then run: ${commandLine(['pack', path, kit.template])}`;
  return [line, wrote(kit.folder, 'an editing kit'), next];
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
