// The catalogue of a served folder. It is kept current if the folder has one, which `douki index --catalogue` makes.
import { DoukiError, toDoukiError } from '../../core/util/errors.ts';
import { CATALOGUE_FILE } from '../../core/format/catalogue/manifest.ts';
import { urlOfPath } from '../../core/format/library-index.ts';
import { type FolderFile, type FolderFiles, liveFiles } from '../files/catalogue/records.ts';
import { storedManifest, storedRecords } from '../files/catalogue/stored.ts';
import { updateCatalogue } from '../files/catalogue/update-catalogue.ts';
import { folderFileOf } from '../files/library/folder-catalogue.ts';
import { outgrowsIndex } from '../files/library/folder.ts';
import type { LibraryFolder } from './library-folder.ts';
import type { Listing, StoredSection } from './listing.ts';

export class ServedCatalogue {
  /** Whether it is too large to have an index beside it. That holds for as long as the server runs. */
  isLarge = false;
  private upToDateWith?: Listing;

  constructor(
    private readonly folder: LibraryFolder,
    private readonly read: FolderFiles['read'],
    private readonly warn: (message: string) => void,
  ) {}

  /** If it is large, what its records know of those `paths` that have not changed, which then need not be read. */
  async recall(paths: Iterable<string>): Promise<StoredSection[]> {
    const { root } = this.folder;
    const known = new Map<string, StoredSection & { modified: number }>();
    try {
      const stored = await storedManifest(root);
      if (!stored || !(this.isLarge = outgrowsIndex(stored.manifest))) return [];
      for (const record of storedRecords(root, stored.manifest)) {
        for (const file of liveFiles(record)) known.set(file.url, { ...file, duration: record.duration, path: '' });
      }
    } catch (error) {
      // The update that follows makes a damaged catalogue again, and says so.
      if (!(error instanceof DoukiError) || error.code === 'unsupported-version') throw error;
    }
    return (await this.filesAt(paths)).flatMap(({ path, size, modified }) => {
      const file = known.get(urlOfPath(path));
      return file?.size === size && file.modified === modified ? { ...file, path } : [];
    });
  }

  async update(listing: Listing): Promise<void> {
    if (listing === this.upToDateWith || !(await this.folder.has(CATALOGUE_FILE))) return;
    const files = await this.filesAt(listing.sections.map(({ path }) => path));
    const options = { force: true, onWarning: this.warn };
    const { manifest, errors } = await updateCatalogue(this.folder.root, { files, read: this.read }, options);
    for (const { message } of errors) this.warn(`${message}; it is left out of the catalogue`);
    this.isLarge ||= outgrowsIndex(manifest);
    this.upToDateWith = listing;
  }

  /** As `update`, for a reader, who is better served by an old catalogue than by none. */
  async refresh(listing: Listing): Promise<void> {
    await this.update(listing).catch((error: unknown) => {
      this.upToDateWith = listing;
      this.warn(`${toDoukiError(error).message}; the catalogue was not updated`);
    });
  }

  private async filesAt(paths: Iterable<string>): Promise<FolderFile[]> {
    const files = [...paths].map(async (path) => {
      const stats = await this.folder.statsOf(path);
      return stats ? [folderFileOf(path, stats)] : [];
    });
    return (await Promise.all(files)).flat();
  }
}
