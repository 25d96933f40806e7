import { createHash } from 'node:crypto';
import { withUniqueNames, writeIndex } from '../../core/format/library-index.ts';
import type { IndexEntry } from '../../core/format/types.ts';
import { languageName } from '../../core/util/language-tags.ts';

/** A section of the served library. */
export interface StoredSection extends Omit<IndexEntry, 'fingerprint'> {
  /** Not held once the library has outgrown its index. */
  fingerprint?: IndexEntry['fingerprint'];
  /** Its file, relative to the folder. */
  path: string;
  size: number;
  /** The file's SHA-256, in hex. */
  hash: string;
}

/**
 * Stands for these bytes in this file. A name would not do: files can share one, and `opening (2)` becomes `opening`
 * when the first is removed.
 */
export const idOf = ({ path, hash }: StoredSection): string =>
  createHash('sha256').update(`${hash}${path}`).digest('hex').slice(0, 32);

/** Folds case, width and accents, so that "pokemon" finds "Pokémon". */
const fold = (text: string) =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();

const collator = new Intl.Collator('en', { numeric: true });

/** The library at one moment. */
export class Listing {
  /** By name. Where files share a name, the later ones by path are `name (2)` and so on, as in the index. */
  readonly sections: readonly StoredSection[];
  /** douki.json, unless the library has outgrown it. */
  readonly index?: { content: Buffer; hash: string };
  private readonly searchTexts: string[];

  constructor(files: readonly StoredSection[], withIndex = true) {
    const byPath = files.toSorted((a, b) => collator.compare(a.path, b.path));
    this.sections = withUniqueNames(byPath).sort((a, b) => collator.compare(a.name, b.name));
    if (withIndex) {
      const content = Buffer.from(writeIndex(this.sections as readonly IndexEntry[]));
      this.index = { content, hash: createHash('sha256').update(content).digest('hex') };
    }
    this.searchTexts = this.sections.map(({ name, source, languages }) =>
      fold([name, source?.file, ...languages, ...languages.map(languageName)].join('\n')),
    );
  }

  find(key: 'name' | 'path' | 'hash', value: string): StoredSection | undefined {
    return this.sections.find((section) => section[key] === value);
  }

  /** The sections that have every word of the query in their name, source file or languages, by tag or name. */
  search(query: string): StoredSection[] {
    const words = [...new Set(fold(query).split(/\s+/))];
    return this.sections.filter((_, i) => words.every((word) => this.searchTexts[i].includes(word)));
  }
}
