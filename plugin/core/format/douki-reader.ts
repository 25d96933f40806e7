import { viewOf } from '../util/bytes.ts';
import { DoukiError, toDoukiError } from '../util/errors.ts';
import { fileNameOf } from '../util/file-names.ts';
import { checksumOf } from './checksum.ts';
import { FORMAT_VERSION, KEYS, MAGIC, MAX_UNPACKED_BYTES, unpackUint32s } from './layout.ts';
import { decodeLzma } from './lzma-decoder.ts';
import { malformed, PackedMap } from './message-pack.ts';
import { landmarkSection } from './original-douki.ts';
import { sectionProblem } from './section-rules.ts';
import { hasMagic, openingOf, wrongKind } from './sniff.ts';
import type { Font, Section, SectionSource, SubtitleTrack } from './types.ts';

/** Options for reading a `.douki` file or an index. */
export interface ReadOptions {
  /** The file's URL or path. Errors name it, and a section without metadata is named after it. */
  name?: string;
}

/** Reads a `.douki` file. Throws a DoukiError that says why if it is not whole, unaltered and of a known version. */
export function readDouki(bytes: Uint8Array, { name }: ReadOptions = {}): Section {
  try {
    if (!(bytes instanceof Uint8Array)) throw new DoukiError('invalid-argument', 'bytes must be a Uint8Array');
    if (!bytes.length) throw new DoukiError('truncated', 'the file is empty');
    if (!hasMagic(bytes)) throw wrongKind(openingOf(bytes), 'a .douki file');
    return readPayload(decodeLzma(bytes.subarray(MAGIC.length), MAX_UNPACKED_BYTES), name);
  } catch (error) {
    throw toDoukiError(error, 'corrupt', name);
  }
}

function readPayload(payload: Uint8Array, location = ''): Section {
  const codesStart = payload.length < 4 ? Infinity : 4 + viewOf(payload).getUint32(0, true);
  if (codesStart > payload.length) throw malformed('it is longer than the file');
  const codeBytes = payload.subarray(codesStart);
  if (codesStart === 4) return landmarkSection(sectionNameAt(location), readCodes(codeBytes));

  const metadata = new PackedMap(payload.subarray(4, codesStart), 'the section');
  // The version comes before every other check, since a later one may have changed any of them.
  checkVersion(metadata.number('version'));
  const section = readSection(metadata, readCodes(codeBytes));
  if (metadata.number('checksum') !== checksumOf(section)) {
    throw new DoukiError('corrupt', 'the checksum does not match: the file was altered or damaged');
  }
  const problem = sectionProblem(section);
  if (problem) throw new DoukiError('corrupt', `the section is malformed: ${problem}`);
  return section;
}

function checkVersion(version: number): void {
  if (!Number.isInteger(version) || version < 1) throw malformed(`${version} is not a format version`);
  if (version > FORMAT_VERSION) {
    throw new DoukiError(
      'unsupported-version',
      `the file is of format version ${version}, newer than this release reads (${FORMAT_VERSION}): update videojs-douki`,
    );
  }
}

function readCodes(bytes: Uint8Array): Uint32Array {
  if (bytes.length % 8) throw new DoukiError('corrupt', 'the file is corrupt: it ends in the middle of a code');
  return unpackUint32s(bytes);
}

function readSection(metadata: PackedMap, codes: Uint32Array): Section {
  const fingerprinter = metadata.map('fingerprinter');
  return {
    name: metadata.string('name'),
    duration: metadata.number('duration'),
    ...(metadata.has('source') && { source: readSource(metadata.map('source')) }),
    fingerprint: {
      name: fingerprinter.string('name'),
      parameters: fingerprinter.map('parameters').numbers(),
      codes,
      ...fingerprinter.extra(KEYS.fingerprinter),
    },
    tracks: metadata.maps('tracks').map(readTrack),
    fonts: metadata.maps('fonts').map(readFont),
    ...metadata.extra(KEYS.section),
  };
}

function readSource(source: PackedMap): SectionSource {
  return { file: source.string('file'), start: source.number('start'), ...source.extra(KEYS.source) };
}

function readTrack(track: PackedMap): SubtitleTrack {
  return {
    language: track.string('language'),
    ...(track.has('label') && { label: track.string('label') }),
    script: track.string('script'),
    ...track.extra(KEYS.track),
  };
}

function readFont(font: PackedMap): Font {
  return { name: font.string('name'), data: font.binary('data'), ...font.extra(KEYS.font) };
}

/** Only `.douki` is taken off: any other dot is part of the name. */
const sectionNameAt = (location: string) => fileNameOf(location).replace(/\.douki$/i, '') || 'section';
