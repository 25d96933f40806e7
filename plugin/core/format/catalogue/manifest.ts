// `catalogue.json`, the one file of a catalogue whose change makes an update visible. docs/format.md specifies it.
import { DoukiError } from '../../util/errors.ts';
import { checkVersion, readEntries, writeEntries } from '../library-index.ts';
import type { IndexEntry, LibraryIndex } from '../types.ts';

export const CATALOGUE_FILE = 'catalogue.json';
/** The folder beside it that holds the tables. */
export const CATALOGUE_FOLDER = 'douki-catalogue';
export const CATALOGUE_FORMAT = 'douki-catalogue';
const CATALOGUE_VERSION = 1;

/** Keys are under this. */
export const KEY_LIMIT = 3 * 2 ** 28;

export interface Manifest {
  /** Rises with each update. */
  revision: number;
  /** The name of the folder of pieces and pages. */
  table: string;
  pieces: number;
  /** Records with this number or a higher one belong to a later revision. */
  records: number;
  /** In the whole table, those of removed sections included. */
  postings: number;
  /** The `.douki` files in the table. */
  files: number;
  /** The length of their sections. */
  seconds: number;
}

export const isCount = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

export const writeManifest = (manifest: Manifest, entries: Iterable<IndexEntry>): string =>
  writeEntries({ format: CATALOGUE_FORMAT, version: CATALOGUE_VERSION, ...manifest }, entries);

/** Reads the parsed JSON of a manifest. */
export function manifestOf(json: Record<string, unknown>, name?: string): { manifest: Manifest } & LibraryIndex {
  checkVersion('the catalogue', json.version, CATALOGUE_VERSION);
  const invalid = (key: string) => new DoukiError('invalid-index', `the catalogue has no valid "${key}"`);
  const count = (key: keyof Manifest, least = 0, most = Infinity) => {
    const value = json[key];
    if (isCount(value) && value >= least && value <= most) return value;
    throw invalid(key);
  };
  const { table } = json;
  if (!isTableName(table)) throw invalid('table');
  const manifest = {
    revision: count('revision'),
    table,
    pieces: count('pieces', 1, KEY_LIMIT),
    records: count('records'),
    postings: count('postings'),
    files: count('files'),
    seconds: count('seconds'),
  };
  return { manifest, ...readEntries('the catalogue', json.sections, name) };
}

export const isTableName = (name: unknown): name is string => typeof name === 'string' && /^[0-9a-f]{8}$/.test(name);

/** Files in one folder. Some file systems and hosts slow down or refuse at a few thousand. */
const FOLDER_SIZE = 1000;

/** Where a numbered file of a table lies, from the manifest's folder. */
export const partPath = ({ table }: Pick<Manifest, 'table'>, kind: 'pieces' | 'pages', number: number): string =>
  `${CATALOGUE_FOLDER}/${table}/${kind}/${Math.floor(number / FOLDER_SIZE)}/${number}.${kind === 'pieces' ? 'bin' : 'json'}`;

/** The error for a part that is not what was written. */
export const damaged = (part: string, reason: string): DoukiError =>
  new DoukiError('corrupt', `this ${part} of the catalogue is damaged (${reason}): "douki index --catalogue" mends it`);
