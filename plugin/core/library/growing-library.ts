import { groupSections } from './group-sections.ts';
import type { GroupedSection, SectionFile } from './types.ts';

/** The files with those that were `found`. One that was read again takes its own place. */
export const withFiles = (files: readonly SectionFile[], found: readonly SectionFile[]): SectionFile[] => [
  ...files.map((file) => found.find(({ location }) => location === file.location) ?? file),
  ...found.filter(({ location }) => !files.some((file) => file.location === location)),
];

/** The sections of a library that gains files as a catalogue finds them. A section's name never changes. */
export class GrowingLibrary {
  sections: GroupedSection[];

  constructor(private files: readonly SectionFile[]) {
    this.sections = groupSections(files);
  }

  /** Returns the sections that the files belong to. */
  add(found: readonly SectionFile[]): GroupedSection[] {
    this.files = withFiles(this.files, found);
    this.sections = groupSections(this.files, this.sections);
    return this.sections.filter(({ files }) => files.some((file) => found.includes(file)));
  }
}
