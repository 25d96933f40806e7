import { uniqueName } from '../format/library-index.ts';
import { FingerprintMap } from './fingerprint-map.ts';
import type { GroupedSection, SectionFile } from './types.ts';

/**
 * The sections of a library: one for each fingerprint, named after its first file. A second `opening` becomes
 * `opening (2)`. Matches refer to names, so a section in `before` keeps its own while one of its files still gives it.
 */
export function groupSections(files: Iterable<SectionFile>, before: Iterable<GroupedSection> = []): GroupedSection[] {
  const sections: GroupedSection[] = [];
  const byFingerprint = new FingerprintMap<GroupedSection>();
  for (const file of files) {
    const { name, duration, fingerprint, languages } = file;
    const twin = byFingerprint.get(fingerprint);
    if (twin) {
      addFile(twin, file);
      continue;
    }
    const section = { name, givenName: name, duration, fingerprint, languages, files: [file] };
    sections.push(section);
    byFingerprint.add(section);
  }

  const named = new Set<GroupedSection>();
  const taken = new Set<string>();
  for (const { name, givenName, fingerprint } of before) {
    const section = byFingerprint.get(fingerprint);
    if (!section?.files.some((file) => file.name === givenName)) continue;
    named.add(Object.assign(section, { name, givenName }));
    taken.add(name);
  }
  for (const section of sections) if (!named.has(section)) taken.add((section.name = uniqueName(section.name, taken)));
  return sections;
}

function addFile(section: GroupedSection, file: SectionFile): void {
  // A file that is reached twice is read once. Those of one archive share a location, but are in memory.
  if (!file.section && section.files.some(({ location }) => location === file.location)) return;
  section.files.push(file);
  section.languages = [...section.languages, ...file.languages.filter((tag) => !section.languages.includes(tag))];
}
