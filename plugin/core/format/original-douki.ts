// Sections of the original Douki (qgustavor/douki): its project folders, and `.douki` files without metadata.
import { DoukiError, toDoukiError } from '../util/errors.ts';
import { LANDMARKS } from '../fingerprint/types.ts';
import { parseJson } from '../util/json.ts';
import { MAX_DURATION, MAX_UNPACKED_BYTES } from './layout.ts';
import { jsonText } from './sniff.ts';
import type { Font, Section } from './types.ts';

/** Seconds for each step of a landmark's `tcode`: 256 samples at 22,050 Hz. */
const SECONDS_PER_TCODE = 256 / 22050;
/** The fingerprinter holds back its last 24 steps, and a step's window is two steps long. */
const TCODES_AFTER_LAST = 25;

/** A section that has nothing but landmarks. Its duration is not stored, so it ends just after the last of them. */
export function landmarkSection(name: string, codes: Uint32Array): Section {
  if (!codes.length) throw new DoukiError('corrupt', 'the file holds no landmarks');
  const sorted = inOrderOfTime(codes);
  const duration = (sorted[sorted.length - 2] + TCODES_AFTER_LAST) * SECONDS_PER_TCODE;
  if (duration > MAX_DURATION) throw new DoukiError('corrupt', 'the file is corrupt: its landmarks span over a day');
  return { name, duration, fingerprint: { name: LANDMARKS, parameters: {}, codes: sorted }, tracks: [], fonts: [] };
}

function inOrderOfTime(codes: Uint32Array): Uint32Array {
  if (codes.every((code, i) => i % 2 === 1 || i === 0 || code >= codes[i - 2])) return codes;
  const pairs = new BigUint64Array(codes.length / 2).map(
    (_, i) => (BigInt(codes[2 * i]) << 32n) | BigInt(codes[2 * i + 1]),
  );
  pairs.sort();
  return codes.map((_, i) => Number(BigInt.asUintN(32, pairs[i >> 1] >> (i % 2 ? 0n : 32n))));
}

/** The files that make up one section in a project folder of the original Douki. */
export interface OriginalSection {
  /** NAME. */
  name: string;
  /** The content of `NAME.json`: an array of `[tcode, hcode]` pairs. */
  landmarks: Uint8Array | string;
  /** The text of `NAME.ass`, which is timed from the section's start already. */
  script?: string;
  /** The script's BCP 47 tag. Default `und`. */
  language?: string;
  /** The fonts in `NAME-attachments/`. */
  fonts?: Font[];
}

/** Builds a section from a project of the original Douki. It matches without its source audio. */
export function importOriginalSection({ name, landmarks, script, language, fonts }: OriginalSection): Section {
  try {
    const section = landmarkSection(name, parsePairs(landmarks));
    const tracks = script === undefined ? [] : [{ language: language ?? 'und', script }];
    return { ...section, tracks, fonts: fonts ?? [] };
  } catch (error) {
    throw toDoukiError(error, 'corrupt', `${name}.json`);
  }
}

const isUint32 = (value: unknown) => typeof value === 'number' && value === value >>> 0;

function parsePairs(json: Uint8Array | string): Uint32Array {
  if (json.length > MAX_UNPACKED_BYTES) throw new DoukiError('too-large', 'the file is larger than 64 MiB');
  const text = jsonText(json, 'the file', 'not-douki').trimEnd();
  const notPairs = new DoukiError('not-douki', 'this is not a list of [tcode, hcode] pairs from the original Douki');
  if (!text.trimStart().startsWith('[')) throw notPairs;
  let pairs: unknown[];
  try {
    pairs = parseJson(text, 'the file', 'corrupt') as unknown[];
  } catch (cause) {
    if (toDoukiError(cause).code !== 'truncated') throw cause;
    throw new DoukiError('corrupt', 'the file is not valid JSON: it was cut short', { cause });
  }
  if (!pairs.every((pair) => Array.isArray(pair) && pair.length === 2 && pair.every(isUint32))) throw notPairs;
  return Uint32Array.from(pairs.flat() as number[]);
}
