// The folder's `.douki` files are the truth, and douki.json and the catalogue are derived from them. Changes take turns and go in an order
// that a crash cannot spoil: a file is on disk before the index lists it, and leaves the index before it is removed.
import { safeName } from '../../core/util/file-names.ts';
import { DoukiError, toDoukiError } from '../../core/util/errors.ts';
import { INDEX_FILE, readIndex, urlOfPath } from '../../core/format/library-index.ts';
import { staleIndexWarning } from '../files/library/folder-catalogue.ts';
import { idOf, Listing, type StoredSection } from './listing.ts';
import { notFound } from './http-error.ts';
import { LibraryFolder } from './library-folder.ts';
import { ServedCatalogue } from './served-catalogue.ts';
import type { ServerSettings } from './settings.ts';
import { takeTurns } from './turns.ts';
import { type Validated, Validator } from './validator.ts';

/** How long a community library trusts its last look at the folder. A local one looks on every request. */
const SHARED_RESCAN_MS = 2000;
/** Long enough for any title, and short enough for the URL that removes it. */
const MAX_NAME_LENGTH = 200;

const toStored = ({ entry, hash }: Validated, path: string, size: number): StoredSection => ({
  ...entry,
  url: urlOfPath(path),
  path,
  size,
  hash,
});

export class LibraryStore {
  private readonly validator: Validator;
  private readonly catalogue: ServedCatalogue;
  private readonly inTurn = takeTurns();
  /** Every file that has been read. One that is not a good section has none. */
  private files = new Map<string, { stamp?: string; section?: StoredSection }>();
  private listing = new Listing([]);
  private scannedAt = -Infinity;
  /** The path that took over from each replaced file's, for viewers who loaded the index before it was replaced. */
  private readonly replaced = new Map<string, string>();

  private constructor(
    readonly folder: LibraryFolder,
    private readonly settings: ServerSettings,
  ) {
    this.validator = new Validator(settings.validationWorker);
    this.catalogue = new ServedCatalogue(folder, (path) => this.readFile(path), settings.warn);
  }

  static async open(settings: ServerSettings): Promise<LibraryStore> {
    const store = new LibraryStore(await LibraryFolder.open(settings.folder), settings);
    try {
      await store.prepare();
      return store;
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.inTurn(() => this.validator.close());
  }

  /** The library as it was last seen. */
  get latest(): Listing {
    return this.listing;
  }

  async current(): Promise<Listing> {
    if (!this.settings.sharing) await this.inTurn(() => this.scan());
    else if (performance.now() - this.scannedAt > SHARED_RESCAN_MS) {
      // Set now, so that one reader waits for the scan and the others go on with what there is.
      this.scannedAt = performance.now();
      await this.inTurn(() => this.scan());
    }
    return this.listing;
  }

  /** The section that took the place of a file which is gone. */
  successorOf(path: string): StoredSection | undefined {
    return this.listing.find('path', this.replaced.get(path) ?? '');
  }

  /**
   * Stores a `.douki` file. Once this resolves it is on disk, and in the index there. It takes the place of a section of
   * its name only if `replace` is that section's id, or `true` for whichever has the name.
   */
  async publish(bytes: Uint8Array, replace?: string | true): Promise<{ section: StoredSection; isNew: boolean }> {
    const upload = await this.validator.validate({ bytes });
    const { name } = upload.entry;
    // A URL's path cannot hold "." or "..", so such a section could never be removed.
    if (name.length > MAX_NAME_LENGTH || /^\.\.?$/.test(name)) {
      throw new DoukiError(
        'invalid-argument',
        `a section's name must have at most ${MAX_NAME_LENGTH} characters, and not be "." or ".."`,
      );
    }
    return this.inTurn(async () => {
      await this.scan();
      const twin = this.listing.find('hash', upload.hash);
      if (twin) {
        // An earlier try may have stored the file and failed before the index.
        await this.saveIndex(this.listing);
        return { section: twin, isNew: false };
      }
      const old = this.listing.find('name', name);
      if (old && replace !== true && replace !== idOf(old)) {
        throw new DoukiError('exists', `the library already has a section named "${name}"`);
      }
      const path = this.settings.sharing ? `${upload.hash}.douki` : (old?.path ?? (await this.freePath(name)));
      const section = toStored(upload, path, bytes.length);
      await this.change(old, { section, bytes });
      if (old && old.path !== path) {
        for (const [gone, successor] of this.replaced) if (successor === old.path) this.replaced.set(gone, path);
        this.replaced.set(old.path, path);
      }
      return { section, isNew: true };
    });
  }

  remove(which: { id: string } | { name: string }): Promise<void> {
    return this.inTurn(async () => {
      await this.scan();
      const section = this.listing.sections.find((each) =>
        'id' in which ? idOf(each) === which.id : each.name === which.name,
      );
      if (!section) throw notFound('id' in which ? 'section with that id' : `section named "${which.name}"`);
      await this.change(section);
    });
  }

  private async prepare(): Promise<void> {
    const index = await this.folder.read(INDEX_FILE).catch(() => undefined);
    try {
      if (index) readIndex(index, { name: INDEX_FILE });
    } catch (error) {
      // A broken index is simply made again, but a newer release's may hold what this one would lose.
      if (toDoukiError(error).code === 'unsupported-version') throw error;
    }
    const stamps = await this.folder.list();
    for (const section of await this.catalogue.recall(stamps.keys())) {
      this.files.set(section.path, { section, stamp: stamps.get(section.path) });
    }
    this.listing = this.listingOf(this.files);
    await this.scan();
    if (index && this.catalogue.isLarge) this.settings.warn(staleIndexWarning(INDEX_FILE));
    if (!this.settings.sharing) return;
    await this.folder.sweep();
    if (!index || !this.listing.index?.content.equals(index)) await this.saveIndex(this.listing);
  }

  private async change(old?: StoredSection, added?: { section: StoredSection; bytes: Uint8Array }): Promise<void> {
    const files = new Map(this.files);
    if (old) files.delete(old.path);
    if (added) files.set(added.section.path, { section: added.section });
    // This comes first because it fails if the library is full.
    const listing = this.listingOf(files);
    const inPlace = added?.section.path === old?.path;
    if (added) await this.folder.write(added.section.path, added.bytes, { force: inPlace || !!this.settings.sharing });
    try {
      await this.saveIndex(listing);
    } catch (error) {
      if (added && !inPlace) await this.folder.remove(added.section.path);
      throw error;
    }
    this.files = files;
    this.listing = listing;
    if (old && !inPlace) await this.folder.remove(old.path);
    if (added)
      files.set(added.section.path, { section: added.section, stamp: await this.folder.stampOf(added.section.path) });
  }

  private async saveIndex(listing: Listing): Promise<void> {
    await this.catalogue.update(listing);
    if (listing.index) await this.folder.write(INDEX_FILE, listing.index.content, { force: true });
  }

  private listingOf(files: Map<string, { section?: StoredSection }>): Listing {
    const sections = [...files.values()].flatMap(({ section }) => section ?? []);
    if (this.catalogue.isLarge) for (const section of sections) delete section.fingerprint;
    return new Listing(sections, !this.catalogue.isLarge);
  }

  /** Catches up with what other programs did to the folder, reading only the files that changed. */
  private async scan(): Promise<void> {
    const stamps = await this.folder.list();
    const { files: known } = this;
    if (stamps.size !== known.size || [...stamps].some(([path, stamp]) => known.get(path)?.stamp !== stamp)) {
      const files: typeof known = new Map();
      for (const [path, stamp] of stamps) {
        const file = known.get(path);
        files.set(path, file?.stamp === stamp ? file : { stamp, section: await this.readSection(path) });
      }
      this.listing = this.listingOf(files);
      this.files = files;
    }
    await this.catalogue.refresh(this.listing);
    this.scannedAt = performance.now();
  }

  private async readFile(path: string): Promise<Validated & { size: number }> {
    const bytes = await this.folder.read(path);
    return { size: bytes.length, ...(await this.validator.validate({ bytes, fileName: path })) };
  }

  private async readSection(path: string): Promise<StoredSection | undefined> {
    try {
      const file = await this.readFile(path);
      const section = toStored(file, path, file.size);
      return this.catalogue.isLarge ? { ...section, fingerprint: undefined } : section;
    } catch (error) {
      // Anything else is the worker's failure, which says nothing about the file.
      if (!(error instanceof DoukiError)) throw error;
      this.settings.warn(`${error.message}; it is left out of the library`);
      return undefined;
    }
  }

  private async freePath(name: string): Promise<string> {
    for (let copy = 1; ; copy++) {
      const path = `${safeName(name)}${copy > 1 ? `-${copy}` : ''}.douki`;
      if (!(await this.folder.has(path))) return path;
    }
  }
}
