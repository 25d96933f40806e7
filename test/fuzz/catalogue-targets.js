// Each target is the golden catalogue with one kind of part replaced, searched for a song that it holds.
import { readFileSync } from 'node:fs';
import { textBytes } from '../../plugin/core/util/bytes.ts';
import { DoukiError } from '../../plugin/core/util/errors.ts';
import { partPath } from '../../plugin/core/format/catalogue/manifest.ts';
import { crc32 } from '../../plugin/core/util/crc32.ts';
import { packUint32s } from '../../plugin/core/format/layout.ts';
import { readLibraryContent } from '../../plugin/core/format/library.ts';
import { CatalogueSearch } from '../../plugin/core/library/catalogue/search.ts';
import { sectionFilesOf } from '../../plugin/core/library/section-files.ts';
import { LibraryMatcher } from '../../plugin/core/match/library-matcher.ts';
import { music } from '../support/music.js';
import { mutateBytes, mutateText, mutateValue } from './mutate.js';

const GOLDEN = new URL('../core/library/catalogue/fixtures/golden/', import.meta.url);
const MANIFEST = new URL('catalogue.json', GOLDEN).href;
const stored = (path) => readFileSync(new URL(path, GOLDEN));
const manifest = JSON.parse(stored('catalogue.json'));

let hearing;
function hear() {
  const matcher = new LibraryMatcher();
  matcher.push({ channels: [music(41, 8, 8000)], sampleRate: 8000, time: 0 });
  matcher.flush();
  return { ...matcher.heardPeaks, matches: [] };
}

async function search(pattern, bytes) {
  async function read(url) {
    if (pattern.test(url)) return bytes;
    try {
      return stored(url);
    } catch {
      throw new DoukiError('not-found', 'no such file', { url });
    }
  }
  const reader = { read, open: async (url) => ({ url, contents: [readLibraryContent(await read(url))] }) };
  const errors = [];
  for (const source of sectionFilesOf(MANIFEST, await reader.open(MANIFEST), reader).catalogues) {
    const searching = new CatalogueSearch(source, { reader, onError: (error) => errors.push(error) });
    while (await searching.next((hearing ??= hear())));
  }
  // The search words any exception as a DoukiError, which must not hide a fault of ours.
  for (const { cause } of errors) if (cause instanceof TypeError || cause instanceof RangeError) throw cause;
  if (errors.length > 0) throw errors[0];
}

const mutateJson = (text, random) =>
  random() < 0.7 ? JSON.stringify(mutateValue(JSON.parse(text), random)) : mutateText(text, random);

export default {
  'catalogue-manifest': {
    seeds: () => [String(stored('catalogue.json'))],
    mutate: mutateJson,
    run: (bytes) => search(/catalogue\.json$/, bytes),
  },
  'catalogue-page': {
    seeds: () => [String(stored(partPath(manifest, 'pages', 0)))],
    mutate: mutateJson,
    run: (bytes) => search(/pages/, bytes),
  },
  // The checksum is made right again, or nothing would get past it.
  'catalogue-piece': {
    seeds: () => [stored(partPath(manifest, 'pieces', 0)).subarray(4)],
    mutate(seed, random) {
      const body = mutateBytes(seed, random);
      return Buffer.concat([packUint32s([crc32(body, crc32(textBytes(`${manifest.table}/0`)))]), body]);
    },
    run: (bytes) => search(/\/0\.bin/, bytes),
  },
};
