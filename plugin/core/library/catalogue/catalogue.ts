import { DoukiError, toDoukiError } from '../../util/errors.ts';
import { type Manifest, partPath } from '../../format/catalogue/manifest.ts';
import { type CatalogueRecord, filesAt, pageOf, readPage, RECORDS_IN_PAGE } from '../../format/catalogue/page.ts';
import { pieceOf, type Posting, readPiece } from '../../format/catalogue/piece.ts';
import { heldFile, placesOf, readFirst, sectionIn } from '../section-files.ts';
import type { CatalogueSource, LibraryReader, SectionFile } from '../types.ts';

/** Pieces that are kept, about 2 MB. A small catalogue is soon held whole. */
const MAX_PIECES = 256;
/** Parts that are reported one by one. If the table's folder was never uploaded, every look-up fails. */
const MAX_REPORTED = 10;

export interface CatalogueOptions {
  reader: LibraryReader;
  /** Receives each part or file that could not be read. The rest goes on without it. */
  onError(error: DoukiError): void;
  signal?: AbortSignal;
}

/** Reads the pieces, pages and sections of a catalogue as they are needed. */
export class Catalogue {
  /** Bytes of pieces and pages read so far. */
  bytesRead = 0;
  #source: CatalogueSource;
  readonly #options: CatalogueOptions;
  readonly #pieces = new Map<number, Promise<Posting[] | undefined>>();
  readonly #reported = new Set<string>();
  #renewal?: Promise<void>;

  constructor(source: CatalogueSource, options: CatalogueOptions) {
    this.#source = source;
    this.#options = options;
  }

  /** Its `table` changes if that was replaced while we listened. Numbers of records then mean other sections. */
  get manifest(): Manifest {
    return this.#source.manifest;
  }

  /** Whether looking this key up would download nothing. */
  holds(key: number): boolean {
    return this.#pieces.has(pieceOf(key, this.manifest));
  }

  async postings(key: number): Promise<Posting[]> {
    const number = pieceOf(key, this.manifest);
    const piece = this.#pieces.get(number) ?? this.#readPart('pieces', number, readPiece);
    if (this.#pieces.set(number, piece).size > MAX_PIECES) this.#pieces.delete([...this.#pieces.keys()][0]);
    const postings = await piece;
    // The failure may pass.
    if (!postings && this.#pieces.get(number) === piece) this.#pieces.delete(number);
    return postings?.filter((posting) => posting.key === key) ?? [];
  }

  async record(number: number): Promise<CatalogueRecord | undefined> {
    return (await this.#readPart('pages', pageOf(number), readPage))?.[number % RECORDS_IN_PAGE];
  }

  /** Reads a record's files. One that fails is undefined. */
  files(record: CatalogueRecord): Promise<(SectionFile | undefined)[]> {
    const { reader, signal } = this.#options;
    const open = async (place: string) => heldFile(sectionIn(await reader.open(place, signal)), place);
    const read = async (url: string) => readFirst(placesOf(url, this.#source, reader), open, signal);
    return Promise.all(
      filesAt(record, this.manifest.revision).map(({ url }) => read(url).catch((error) => this.#report(error))),
    );
  }

  async #readPart<Content>(
    kind: 'pieces' | 'pages',
    number: number,
    parse: (bytes: Uint8Array, number: number, manifest: Manifest) => Content,
  ): Promise<Content | undefined> {
    const { reader, signal } = this.#options;
    const { manifest } = this;
    const read = async (place: string) => {
      const bytes = await reader.read(place, signal);
      this.bytesRead += bytes.length;
      return parse(bytes, number, manifest);
    };
    try {
      // The revision keeps a cache from answering with a copy that is older than the manifest.
      const url = `${partPath(manifest, kind, number)}?${manifest.revision}`;
      return await readFirst(placesOf(url, this.#source, reader), read, signal);
    } catch (error) {
      if (toDoukiError(error).code === 'not-found') await (this.#renewal ??= this.#renew());
      return this.manifest.table === manifest.table ? this.#report(error) : undefined;
    }
  }

  /** A table is deleted some time after another has replaced it, so a missing part may mean a new manifest. */
  async #renew(): Promise<void> {
    const { reader, signal } = this.#options;
    const { location } = this.#source;
    const opened = await reader.open(location, signal).catch((error) => this.#report(error));
    const content = opened?.contents.at(0);
    if (!opened || content?.kind !== 'catalogue' || content.manifest.table === this.manifest.table) return;
    this.#source = { location, url: opened.url, manifest: content.manifest };
    this.#pieces.clear();
    this.#renewal = undefined;
  }

  #report(thrown: unknown): undefined {
    const { onError, signal } = this.#options;
    signal?.throwIfAborted();
    const error = toDoukiError(thrown, 'io', this.#source.location);
    if (this.#reported.size > MAX_REPORTED || this.#reported.has(error.message)) return;
    if (this.#reported.add(error.message).size <= MAX_REPORTED) return void onError(error);
    const message = `over ${MAX_REPORTED} of the catalogue's files could not be read, and no more will be listed`;
    onError(new DoukiError(error.code, message, { url: this.#source.location, cause: error }));
  }
}
