import { DoukiError, toDoukiError } from '../util/errors.ts';
import { parseJson } from '../util/json.ts';
import type { ReadOptions } from './douki-reader.ts';
import { decodeCodes, encodeCodes } from './index-codes.ts';
import { MAX_UNPACKED_BYTES } from './layout.ts';
import { isRecord, summaryProblem } from './section-rules.ts';
import { jsonText, openingOf, wrongKind } from './sniff.ts';
import type { IndexEntry, LibraryIndex, Section } from './types.ts';

/** What an index is called in a library's folder. */
export const INDEX_FILE = 'douki.json';

const INDEX_FORMAT = 'douki-index';
const INDEX_VERSION = 1;
/** More than fit in 64 MiB at the size of real ones. It stops a file of millions of empty entries. A judgement. */
const MAX_ENTRIES = 20_000;

/** A relative path, with `/` between folders, as a URL. */
export const urlOfPath = (path: string): string => path.split('/').map(encodeURIComponent).join('/');

/** The entry that lists a section. `path` is its file's, relative to the index, with `/` between folders. */
export function indexEntryOf(section: Section, path: string): IndexEntry {
  const { name, duration, source, fingerprint, tracks } = section;
  return {
    name,
    duration,
    ...(source && { source: { file: source.file, start: source.start } }),
    fingerprint: { name: fingerprint.name, parameters: fingerprint.parameters, codes: fingerprint.codes },
    url: urlOfPath(path),
    languages: tracks.map((track) => track.language),
  };
}

/** `name`, or the first of `name (2)`, `name (3)`, … that is not taken. */
export function uniqueName(name: string, taken: { has(name: string): boolean }): string {
  let unique = name;
  for (let count = 2; taken.has(unique); count++) unique = `${name} (${count})`;
  return unique;
}

/** Writes a `douki.json`. Sections that share a name are all kept: the later ones become `name (2)` and so on. */
export function writeIndex(entries: Iterable<IndexEntry>): string {
  return writeEntries({ format: INDEX_FORMAT, version: INDEX_VERSION }, entries);
}

/** The JSON of `head`, with the entries as its `sections`. */
export function writeEntries(head: object, entries: Iterable<IndexEntry>): string {
  const list = [...entries];
  for (const [i, entry] of list.entries()) {
    const problem = entryProblem(entry);
    if (problem) throw new DoukiError('invalid-argument', `${describe(entry, i)} cannot be indexed: ${problem}`);
  }
  // One section a line keeps the diffs of a library under version control readable.
  const lines = withUniqueNames(list).map(({ name, url, duration, languages, source, fingerprint }) => {
    const fingerprinter = { name: fingerprint.name, parameters: fingerprint.parameters };
    const origin = source && { file: source.file, start: source.start };
    const codes = encodeCodes(fingerprint.codes);
    return `\n${JSON.stringify({ name, url, duration, languages, source: origin, fingerprinter, codes })}`;
  });
  const text = `${JSON.stringify(head).slice(0, -1)},"sections":[${lines.join(',')}\n]}\n`;
  if (list.length > MAX_ENTRIES || new TextEncoder().encode(text).length > MAX_UNPACKED_BYTES) throw tooLarge();
  return text;
}

/** Reads a `douki.json`. A bad entry is left out and reported in `errors`; only a bad file throws. */
export function readIndex(content: Uint8Array | string, { name }: ReadOptions = {}): LibraryIndex {
  try {
    return indexOf(parseLibraryJson(content), name);
  } catch (error) {
    throw toDoukiError(error, 'invalid-index', name);
  }
}

/** Reads the parsed JSON of an index. */
export function indexOf(json: Record<string, unknown>, name?: string): LibraryIndex {
  if (json.format !== INDEX_FORMAT) {
    throw new DoukiError('invalid-index', `this JSON is not a library index: it lacks "format": "${INDEX_FORMAT}"`);
  }
  checkVersion('the index', json.version, INDEX_VERSION);
  return readEntries('the index', json.sections, name);
}

export function checkVersion(subject: string, version: unknown, known: number): void {
  if (typeof version === 'number' && version > known) {
    throw new DoukiError(
      'unsupported-version',
      `${subject} is of version ${version}, newer than this release reads (${known}): update videojs-douki`,
    );
  }
  if (version !== known) throw new DoukiError('invalid-index', `${subject} has no valid "version"`);
}

export function readEntries(subject: string, sections: unknown, name?: string): LibraryIndex {
  if (!Array.isArray(sections)) throw new DoukiError('invalid-index', `${subject} has no list of "sections"`);
  if (sections.length > MAX_ENTRIES) throw tooLarge();
  const entries: IndexEntry[] = [];
  const errors: DoukiError[] = [];
  for (const [i, item] of sections.entries()) {
    const entry = readEntry(item);
    if (typeof entry !== 'string') entries.push(entry);
    else errors.push(new DoukiError('invalid-index', `${describe(item, i)} is left out: ${entry}`, { url: name }));
  }
  return { entries: withUniqueNames(entries), errors };
}

const tooLarge = () =>
  new DoukiError(
    'too-large',
    `the index is too large: over 64 MiB or ${MAX_ENTRIES} sections. Make a catalogue, with "douki index --catalogue"`,
  );

export function parseLibraryJson(content: Uint8Array | string): Record<string, unknown> {
  if (content.length > MAX_UNPACKED_BYTES) throw tooLarge();
  const opening = typeof content === 'string' ? content.trimStart().slice(0, 1024) : openingOf(content);
  if (opening && !opening.startsWith('{')) throw wrongKind(opening, 'a library index');
  const text = jsonText(content, 'the index', 'invalid-index').trimEnd();
  if (!text) throw new DoukiError('truncated', 'the file is empty');
  if (countContainers(text) > MAX_ENTRIES * 50) throw tooLarge();
  return Object(parseJson(text, 'the index', 'invalid-index')) as Record<string, unknown>;
}

/** An upper bound on the objects that parsing would build: 64 MiB of `{},` would take gigabytes. */
function countContainers(json: string): number {
  let count = 0;
  for (const opener of '{[') {
    for (let at = json.indexOf(opener); at >= 0; at = json.indexOf(opener, at + 1)) count++;
  }
  return count;
}

/** Returns the entry, or what is wrong with it. */
function readEntry(item: unknown): IndexEntry | string {
  if (!isRecord(item)) return 'it is not an object';
  const { name, duration, source, url, languages, fingerprinter } = item;
  const codes = typeof item.codes === 'string' ? decodeCodes(item.codes) : undefined;
  if (!codes) return 'its codes cannot be read';
  if (!isRecord(fingerprinter)) return 'it names no fingerprinter';
  const entry = {
    name,
    duration,
    ...(isRecord(source) && { source: { file: source.file, start: source.start } }),
    fingerprint: { name: fingerprinter.name, parameters: fingerprinter.parameters, codes },
    url,
    languages,
  } as IndexEntry;
  return entryProblem(entry) ?? entry;
}

function entryProblem(entry: IndexEntry): string | undefined {
  const problem = summaryProblem(entry);
  if (problem) return problem;
  if (!isRelativeUrl(entry.url)) return 'its url is not relative to the index';
  if (!Array.isArray(entry.languages) || entry.languages.some((language) => typeof language !== 'string')) {
    return 'its languages are not a list of strings';
  }
  return undefined;
}

/**
 * An index must not send a viewer, or their credentials, to a host that they did not name. URL parsers skip leading
 * spaces and control characters and read a backslash as a slash, so those are refused too.
 */
export const isRelativeUrl = (url: unknown): url is string =>
  typeof url === 'string' && !/^$|^[ /]|^[^/?#]*:|[\\\p{Cc}]/u.test(url);

function describe(item: unknown, position: number): string {
  const name = isRecord(item) && typeof item.name === 'string' ? ` (${JSON.stringify(item.name.slice(0, 80))})` : '';
  return `section ${position + 1}${name}`;
}

/** The first holder of a name keeps it, and a made-up name never takes one that another entry has. */
export function withUniqueNames<Entry extends { name: string }>(entries: readonly Entry[]): Entry[] {
  const taken = new Set(entries.map((entry) => entry.name));
  const lastCount = new Map<string, number>();
  return entries.map((entry) => {
    let count = (lastCount.get(entry.name) ?? 0) + 1;
    while (count > 1 && taken.has(`${entry.name} (${count})`)) count++;
    lastCount.set(entry.name, count);
    return count === 1 ? entry : { ...entry, name: `${entry.name} (${count})` };
  });
}
