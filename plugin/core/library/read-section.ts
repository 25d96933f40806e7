import { type DoukiError, toDoukiError } from '../util/errors.ts';
import type { Font, Section, SubtitleTrack } from '../format/types.ts';
import { sameBytes } from '../subtitles/fonts/distinct-fonts.ts';
import type { GroupedSection } from './types.ts';

/** Reads a section's files. One that fails goes into `errors`, and `section` is what the others hold, if any is left. */
export async function readSection(
  { name, files }: GroupedSection,
  signal?: AbortSignal,
): Promise<{ section?: Section; errors: DoukiError[] }> {
  const outcomes = await Promise.allSettled(files.map((file) => file.read(signal)));
  signal?.throwIfAborted();
  const parts: Section[] = [];
  const errors: DoukiError[] = [];
  for (const outcome of outcomes) {
    if (outcome.status === 'fulfilled') parts.push(outcome.value);
    else errors.push(toDoukiError(outcome.reason));
  }
  return { section: mergeSections(name, parts), errors };
}

/** As much of a section as is in memory. */
export function sectionAtHand({ name, files }: GroupedSection): Section | undefined {
  const parts = files.flatMap(({ section }) => section ?? []);
  return mergeSections(name, parts);
}

const sameTrack = (a: SubtitleTrack, b: SubtitleTrack) =>
  a.language === b.language && a.label === b.label && a.script === b.script;

/** Two subsets of one font share a name, and each has letters that the other lacks. */
const sameFont = (a: Font, b: Font) => sameBytes(a.data, b.data);

const union = <Item>(items: Item[], more: Item[], same: (a: Item, b: Item) => boolean) => [
  ...items,
  ...more.filter((item) => !items.some((other) => same(item, other))),
];

function mergeSections(name: string, parts: readonly Section[]): Section | undefined {
  if (parts.length === 0) return undefined;
  const merged = parts.reduce((whole, { tracks, fonts }) => ({
    ...whole,
    tracks: union(whole.tracks, tracks, sameTrack),
    fonts: union(whole.fonts, fonts, sameFont),
  }));
  return { ...merged, name };
}
