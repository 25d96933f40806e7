// Brings a catalogue's records into line with the files of its folder, reading only those that changed.
import { createHash } from 'node:crypto';
import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import type { Fingerprint } from '../../../core/fingerprint/types.ts';
import { type CatalogueRecord, type CataloguedFile, pageOf } from '../../../core/format/catalogue/page.ts';
import type { Posting } from '../../../core/format/catalogue/piece.ts';
import { packUint32s } from '../../../core/format/layout.ts';
import { urlOfPath } from '../../../core/format/library-index.ts';
import type { IndexEntry } from '../../../core/format/types.ts';
import { postingsOf } from '../../../core/library/catalogue/postings.ts';
import type { JobOptions } from '../../job.ts';

/** A `.douki` file as the folder lists it. */
export interface FolderFile {
  /** From the folder, with `/` between its parts. */
  path: string;
  size: number;
  /** In whole milliseconds since 1970. */
  modified: number;
}

export interface FolderFiles {
  files: readonly FolderFile[];
  /** Reads one. `hash` is its SHA-256, in hex. */
  read(path: string): Promise<{ entry: IndexEntry; hash: string }>;
}

/** Removed files that a record still names, for the readers of older manifests. */
const KEPT_REMOVED = 2;

const digestOf = ({ codes }: Fingerprint) => createHash('sha256').update(packUint32s(codes)).digest('hex').slice(0, 16);

export const liveFiles = ({ files }: CatalogueRecord): CataloguedFile[] => files.filter(({ until }) => !until);

export const isLive = (record: CatalogueRecord): boolean => liveFiles(record).length > 0;

export class Records {
  /** The pages that differ from those on disk. */
  readonly changedPages = new Set<number>();
  /** One for each file that was left out. */
  readonly errors: DoukiError[] = [];
  /** The index entries of `listed` records' files, by URL. */
  private readonly listed: Map<string, IndexEntry>;
  private readonly byDigest = new Map<string, number>();

  /** `entries` are the old manifest's, and `revision` is the one being made. */
  constructor(
    readonly list: CatalogueRecord[],
    entries: readonly IndexEntry[],
    private readonly revision: number,
    private readonly onPosting: (posting: Posting) => void,
  ) {
    this.listed = new Map(entries.map((entry) => [entry.url, entry]));
    // A record without files may have lost its postings.
    for (const [number, record] of list.entries()) if (isLive(record)) this.byDigest.set(record.digest, number);
  }

  /** The sections that the table cannot hold, for the manifest to list. */
  get entries(): IndexEntry[] {
    const files = this.list.filter(({ listed }) => listed).flatMap(liveFiles);
    return files.flatMap(({ url, name }) => {
      const entry = this.listed.get(url);
      return entry ? { ...entry, name } : [];
    });
  }

  /** Reads the files that are new or changed, and takes out those that are gone. */
  async update(folder: FolderFiles, { signal, onProgress }: JobOptions): Promise<void> {
    const stale = new Map<string, { file: CataloguedFile; number: number }>();
    for (const [number, record] of this.list.entries()) {
      for (const file of liveFiles(record)) stale.set(file.url, { file, number });
    }
    const unread = folder.files.filter(({ path, size, modified }) => {
      const known = stale.get(urlOfPath(path));
      if (known?.file.size !== size || known.file.modified !== modified) return true;
      if (this.list[known.number].listed && !this.listed.has(known.file.url)) return true;
      return !stale.delete(known.file.url);
    });

    for (const [i, file] of unread.entries()) {
      signal?.throwIfAborted();
      onProgress?.({ label: 'Reading sections', fraction: i / unread.length });
      try {
        const { entry, hash } = await folder.read(file.path);
        this.add({ ...entry, url: urlOfPath(file.path) }, file, hash);
      } catch (error) {
        // Anything else, such as a full disk, is no fault of this file's.
        if (!(error instanceof DoukiError)) throw error;
        this.errors.push(toDoukiError(error, 'io', file.path));
      }
    }

    for (const { file, number } of stale.values()) {
      file.until = this.revision;
      this.touch(number);
    }
  }

  private add(entry: IndexEntry, { size, modified }: FolderFile, hash: string): void {
    const { url, name, duration, languages, source, fingerprint } = entry;
    const digest = digestOf(fingerprint);
    const number = this.byDigest.get(digest) ?? this.list.length;
    if (number === this.list.length) {
      const postings = postingsOf(entry, number);
      this.list.push({ duration, digest, ...(!postings && { listed: true }), links: [], files: [] });
      this.byDigest.set(digest, number);
      for (const posting of postings ?? []) this.onPosting(posting);
    }
    if (this.list[number].listed) this.listed.set(url, entry);
    this.list[number].files.push({ url, from: this.revision, name, languages, source, size, modified, hash });
    this.touch(number);
  }

  /** Marks a record as changed. */
  private touch(number: number): void {
    const record = this.list[number];
    const old = record.files.filter(({ until = Infinity }) => until < this.revision).slice(0, -KEPT_REMOVED);
    record.files = record.files.filter((file) => !old.includes(file));
    this.changedPages.add(pageOf(number));
  }
}
