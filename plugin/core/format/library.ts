import { toDoukiError } from '../errors.ts';
import { readDouki, type ReadOptions } from './douki-reader.ts';
import { readIndex } from './library-index.ts';
import { hasMagic, openingOf, wrongKind } from './sniff.ts';
import type { LibraryIndex, Section } from './types.ts';

/** What a `syncUrl` or a LIBRARY argument turned out to hold. */
export type LibraryFile = { kind: 'section'; section: Section } | ({ kind: 'index' } & LibraryIndex);

/** Reads a `.douki` file or an index, telling them apart by content: URLs and media types are often wrong. */
export function readLibraryFile(bytes: Uint8Array, options: ReadOptions = {}): LibraryFile {
  if (!(bytes instanceof Uint8Array) || hasMagic(bytes)) return { kind: 'section', section: readDouki(bytes, options) };
  const opening = openingOf(bytes);
  if (opening.startsWith('{')) return { kind: 'index', ...readIndex(bytes, options) };
  throw toDoukiError(wrongKind(opening, 'a .douki file or a library index'), 'not-douki', options.name);
}
