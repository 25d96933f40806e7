// The sections that catalogues have led to, in any episode of the season.
import { computed, signal } from '@preact/signals';
import { sameFingerprint } from '../../../core/library/fingerprint-map.ts';
import { groupSections } from '../../../core/library/group-sections.ts';
import { withFiles } from '../../../core/library/growing-library.ts';
import { heldFile } from '../../../core/library/section-files.ts';
import type { SectionFile } from '../../../core/library/types.ts';
import type { Match } from '../../../core/match/types.ts';
import type { FoundFile } from '../jobs/catalogues.ts';
import { entries } from './libraries.ts';

const finds = signal<SectionFile[]>([]);

/** The libraries' sections, and then those that were found, which thus never take the name of another. */
export const knownSections = computed(() =>
  finds.value.length === 0
    ? entries.value
    : groupSections([...entries.value.flatMap(({ files }) => files), ...finds.value], entries.value),
);

export function forgetFinds(): void {
  finds.value = [];
}

/** Keeps what a search found, and returns its matches under the names that their sections have here. */
export function keepFinds(files: readonly FoundFile[], matches: readonly Match[]): Match[] {
  if (files.length > 0)
    finds.value = withFiles(
      finds.peek(),
      files.map(({ section, location }) => heldFile(section, location)),
    );
  return matches.map((match) => {
    const file = files.find(({ name }) => name === match.section);
    const known =
      file && knownSections.peek().find(({ fingerprint }) => sameFingerprint(fingerprint, file.section.fingerprint));
    return known ? { ...match, section: known.name } : match;
  });
}
