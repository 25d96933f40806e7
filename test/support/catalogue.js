// Making a catalogue, and listening to one as a player's engine does.
import { mkdirSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { encode } from '@msgpack/msgpack';
import { checksumOf } from '../../plugin/core/format/checksum.ts';
import { MAGIC, packUint32s } from '../../plugin/core/format/layout.ts';
import { readLibraryContent } from '../../plugin/core/format/library.ts';
import { searchCatalogues } from '../../plugin/core/library/catalogue/listen.ts';
import { CatalogueSearch } from '../../plugin/core/library/catalogue/search.ts';
import { sectionFilesOf } from '../../plugin/core/library/section-files.ts';
import { LibraryMatcher } from '../../plugin/core/match/library-matcher.ts';
import { fileError } from '../../plugin/node/files/file-error.ts';
import { updateFolder } from '../../plugin/node/files/library/folder-catalogue.ts';
import { literalLzma } from '../fuzz/literal-lzma.js';

const RATE = 8000;

/** Writes sections, or the bytes of files, into a folder by path, and updates its catalogue. */
export function catalogueWith(folder, files, options = {}) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content instanceof Uint8Array ? content : quickFile(content));
  }
  return updateFolder(folder, options);
}

const rethrow = (error) => {
  throw error;
};

/**
 * Hears `samples` from second `start` on, a second at a time, sparing its look-ups as if they were downloads. It yields
 * after each second. `downloads` has the size of each file read so far.
 */
export async function* watch(folder, samples, { start = 0, onError = rethrow } = {}) {
  const downloads = [];
  async function read(url) {
    const bytes = await readFile(fileURLToPath(url)).catch((error) => rethrow(fileError(error, url)));
    downloads.push({ url, bytes: bytes.length });
    return bytes;
  }
  const reader = { read, open: async (url) => ({ url, contents: [readLibraryContent(await read(url))] }) };
  const { href } = pathToFileURL(join(folder, 'catalogue.json'));
  const { catalogues } = sectionFilesOf(href, await reader.open(href), reader);
  const searches = catalogues.map((source) => new CatalogueSearch(source, { reader, onError }));
  const matcher = new LibraryMatcher();
  const sections = [];
  async function add(files) {
    sections.push(...files.map(({ section }) => section));
    for (const { section } of files) await matcher.add(section);
  }
  for (let time = start; time * RATE < samples.length; time++) {
    matcher.push({ channels: [samples.subarray(time * RATE, (time + 1) * RATE)], sampleRate: RATE, time });
    await searchCatalogues(searches, matcher, add);
    yield { heard: time + 1 - start, matches: matcher.matches(), sections, downloads };
  }
}

/** What a `watch` ends with. */
export async function watched(watching) {
  let last;
  for await (const state of watching) last = state;
  return last;
}

/** A `.douki` file that is quick to make, for a large section. `pack` gives the LZMA stream of the payload. */
export function quickFile(section, pack = literalLzma) {
  const { fingerprint, ...rest } = section;
  const { codes, ...fingerprinter } = fingerprint;
  const metadata = encode({ version: 1, ...rest, fingerprinter, checksum: checksumOf(section) });
  return Buffer.concat([MAGIC, pack(Buffer.concat([packUint32s([metadata.length]), metadata, packUint32s(codes)]))]);
}
