import { decode, encode } from '@msgpack/msgpack';
import * as core from '../../plugin/entries/core.ts';
import { checksumOf } from '../../plugin/core/format/checksum.ts';
import { MAGIC, MAX_UNPACKED_BYTES, packUint32s, unpackUint32s } from '../../plugin/core/format/layout.ts';
import { decodeLzma } from '../../plugin/core/format/lzma-decoder.ts';
import { music } from '../support/music.js';
import { literalLzma } from './literal-lzma.js';
import { below, mutateBytes, mutateText, mutateValue, pick } from './mutate.js';
import { ASS } from './subtitle-seeds.js';

const AUDIO = { channels: [music(1, 3, 8000)], sampleRate: 8000, time: 0 };
const LANDMARKS = Array.from({ length: 60 }, (_, i) => [4 * i, 20 + i + 256 * (40 + (i % 7)) + 65536 * (1 + (i % 9))]);

function sections() {
  const fingerprinter = new core.Fingerprinter();
  fingerprinter.push(AUDIO);
  const own = {
    name: 'opening',
    source: { file: 'episode.mkv', start: 90.5 },
    ...fingerprinter.finish(),
    tracks: [{ language: 'en', label: 'English', script: ASS }],
    fonts: [{ name: 'font.ttf', data: Uint8Array.of(0, 1, 0, 0) }],
    extra: encode({ note: [1, { from: 'another tool' }] }),
  };
  return [own, core.importOriginalSection({ name: 'ending', landmarks: JSON.stringify(LANDMARKS), script: ASS })];
}

const payloadOf = (section) =>
  Buffer.from(decodeLzma(core.writeDouki(section).subarray(MAGIC.length), MAX_UNPACKED_BYTES));
const fileOf = (payload) => Buffer.concat([MAGIC, literalLzma(payload)]);

function contentOf(section) {
  const payload = payloadOf(section);
  const end = 4 + payload.readUInt32LE();
  return { metadata: decode(payload.subarray(4, end)), codes: payload.subarray(end) };
}

/** The file of `metadata` and `codes`, with a checksum that is right wherever they are sound enough to have one. */
function signedFileOf(metadata, codes) {
  let checksum = 0;
  try {
    checksum = checksumOf({ ...metadata, fingerprint: { ...metadata.fingerprinter, codes: unpackUint32s(codes) } });
  } catch {
    // Then the reader must refuse them before it comes to the checksum.
  }
  const packed = encode({ ...metadata, checksum });
  return fileOf(Buffer.concat([packUint32s([packed.length]), packed, codes]));
}

/** What a reader lets through must be safe for the matcher too. */
async function match(sections) {
  const matcher = await core.createMatcher(sections);
  matcher.push(AUDIO);
  matcher.flush();
  return matcher.matches();
}

async function useFile(bytes) {
  const { section, entries } = core.readLibraryFile(bytes);
  if (entries) await match(entries);
  else core.exportScript(await match([section]), [section], { embedFonts: true });
}

export default {
  douki: { seeds: () => sections().map(core.writeDouki), mutate: mutateBytes, run: useFile },

  // Damage to a compressed file seldom gets past the LZMA decoder, so these two do theirs before compressing.
  'douki-payload': {
    seeds: () => [...sections().map(payloadOf), packUint32s([0, ...LANDMARKS.flat()])],
    mutate: (payload, random) => fileOf(mutateBytes(payload, random)),
    run: useFile,
  },
  'douki-content': {
    seeds: () => sections().map(contentOf),
    mutate({ metadata, codes }, random) {
      if (below(3, random)) return signedFileOf(mutateValue(metadata, random), codes);
      const mutated = mutateBytes(codes, random);
      return signedFileOf(metadata, mutated.subarray(0, mutated.length & ~7));
    },
    run: useFile,
  },

  index: {
    seeds: () => [core.writeIndex(sections().map((section) => core.indexEntryOf(section, `${section.name}.douki`)))],
    mutate: (text, random) =>
      random() < 0.6
        ? JSON.stringify(mutateValue(JSON.parse(text), random))
        : pick([mutateText, mutateBytes], random)(text, random),
    run: useFile,
  },

  'original-project': {
    seeds: () => [JSON.stringify(LANDMARKS)],
    mutate: mutateText,
    run: (landmarks) => match([core.importOriginalSection({ name: 'opening', landmarks })]),
  },
};
