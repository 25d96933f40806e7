import { DoukiError, toDoukiError } from '../util/errors.ts';
import { CATALOGUE_FORMAT, type Manifest, manifestOf } from './catalogue/manifest.ts';
import { readDouki, type ReadOptions } from './douki-reader.ts';
import { indexOf, parseLibraryJson } from './library-index.ts';
import { hasMagic, openingOf, wrongKind } from './sniff.ts';
import type { LibraryIndex, Section } from './types.ts';

/** What a `syncUrl` or a LIBRARY argument turned out to hold. */
export type LibraryFile = { kind: 'section'; section: Section } | ({ kind: 'index' } & LibraryIndex);

/** A library file, or the manifest of a catalogue, whose entries are the few sections that its table cannot hold. */
export type LibraryContent = LibraryFile | ({ kind: 'catalogue'; manifest: Manifest } & LibraryIndex);

/** Reads a `.douki` file or an index, telling them apart by content: URLs and media types are often wrong. */
export function readLibraryFile(bytes: Uint8Array, options: ReadOptions = {}): LibraryFile {
  const content = readLibraryContent(bytes, options);
  if (content.kind !== 'catalogue') return content;
  const message = 'this is a catalogue, not an index: give its path or URL to a player, or to loadLibrary()';
  throw new DoukiError('invalid-index', message, { url: options.name });
}

/** As `readLibraryFile`, for those who can search a catalogue. */
export function readLibraryContent(bytes: Uint8Array, options: ReadOptions = {}): LibraryContent {
  if (!(bytes instanceof Uint8Array) || hasMagic(bytes)) return { kind: 'section', section: readDouki(bytes, options) };
  try {
    const opening = openingOf(bytes);
    if (!opening.startsWith('{')) throw wrongKind(opening, 'a .douki file or a library index');
    const json = parseLibraryJson(bytes);
    if (json.format === CATALOGUE_FORMAT) return { kind: 'catalogue', ...manifestOf(json, options.name) };
    return { kind: 'index', ...indexOf(json, options.name) };
  } catch (error) {
    throw toDoukiError(error, 'invalid-index', options.name);
  }
}
