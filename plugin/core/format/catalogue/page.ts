// A page of a catalogue's records, which say where each section's files are. docs/format.md specifies it.
import { isRelativeUrl } from '../library-index.ts';
import { isRecord } from '../section-rules.ts';
import type { SectionSource } from '../types.ts';
import { damaged, isCount, type Manifest } from './manifest.ts';

export const RECORDS_IN_PAGE = 8;
/** Songs that come with a section. It bounds what one record makes a viewer download. A judgement. */
export const MAX_LINKS = 32;
/** Room for thousands of translations. */
const MAX_PAGE_BYTES = 2 ** 20;

/** One `.douki` file. A reader needs only `url`, `from` and `until`: the rest spares an update from reading it again. */
export interface CataloguedFile {
  url: string;
  /** The revision that added it. */
  from: number;
  /** The revision that removed it. */
  until?: number;
  name: string;
  languages: string[];
  source?: SectionSource;
  size: number;
  /** When it was last modified, in milliseconds since 1970. */
  modified: number;
  /** Its SHA-256, in hex. */
  hash: string;
}

/** A section: all the files that have one fingerprint. */
export interface CatalogueRecord {
  duration: number;
  /** Tells one fingerprint from another. */
  digest: string;
  /** It has no postings, and the manifest lists it instead. */
  listed?: boolean;
  /** The records of songs that are heard in this section. */
  links: number[];
  files: CataloguedFile[];
}

export const pageOf = (record: number): number => Math.floor(record / RECORDS_IN_PAGE);

export const writePage = (records: readonly CatalogueRecord[]): string => `${JSON.stringify(records)}\n`;

/** The files that a section has at a revision. */
export const filesAt = ({ files }: CatalogueRecord, revision: number): CataloguedFile[] =>
  files.filter(({ from, until = Infinity }) => from <= revision && revision < until);

const isText = (value: unknown) => typeof value === 'string';

const isFile = (file: unknown) =>
  isRecord(file) &&
  isRelativeUrl(file.url) &&
  [file.from, file.until ?? 0, file.size].every(isCount) &&
  [file.name, file.hash].every(isText) &&
  Array.isArray(file.languages) &&
  file.languages.every(isText);

const isCatalogueRecord = (record: unknown): record is CatalogueRecord =>
  isRecord(record) &&
  Number.isFinite(record.duration) &&
  isText(record.digest) &&
  Array.isArray(record.links) &&
  record.links.every(isCount) &&
  Array.isArray(record.files) &&
  record.files.every(isFile);

/** The records of a page, without what a later revision added to them. */
export function readPage(bytes: Uint8Array, number: number, { records, revision }: Manifest): CatalogueRecord[] {
  if (bytes.length > MAX_PAGE_BYTES) throw damaged('page', `${bytes.length} bytes`);
  let list: unknown;
  try {
    list = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch {
    throw damaged('page', 'it is not JSON');
  }
  if (!Array.isArray(list) || !list.every(isCatalogueRecord)) throw damaged('page', 'a record is malformed');
  const count = Math.min(RECORDS_IN_PAGE, records - number * RECORDS_IN_PAGE);
  if (list.length < count) throw damaged('page', 'a record is missing');
  return list.slice(0, count).map((record) => ({
    ...record,
    links: record.links.filter((link) => link < records).slice(0, MAX_LINKS),
    files: record.files
      .filter(({ from }) => from <= revision)
      .map((file) => ((file.until ?? 0) > revision ? { ...file, until: undefined } : file)),
  }));
}
