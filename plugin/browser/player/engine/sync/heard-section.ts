import { DoukiError } from '../../../../core/util/errors.ts';
import type { Fingerprinter } from '../../../../core/fingerprint/fingerprinter.ts';
import { FRAMES_PER_SECOND } from '../../../../core/fingerprint/grid.ts';
import { writeDouki } from '../../../../core/format/douki-writer.ts';
import { cutScript, retimeScript } from '../../../../core/subtitles/retime.ts';
import type { SectionRequest } from './protocol.ts';

/** A `.douki` file of what `fingerprinter` was given in media time, from `heardFrom` on, with the lines as placed. */
export function heardSection(
  fingerprinter: Fingerprinter,
  heardFrom: number,
  { name, language, script, matches, file }: SectionRequest,
): Uint8Array {
  if (heardFrom === Infinity) throw new DoukiError('no-audio', 'none of this video has been heard');
  const { fingerprint, duration: end } = fingerprinter.finish();
  const firstFrame = Math.min(fingerprint.codes[0], Math.max(0, Math.floor(heardFrom * FRAMES_PER_SECOND)));
  const start = firstFrame / FRAMES_PER_SECOND;
  return writeDouki({
    name,
    duration: end - start,
    source: { file, start },
    fingerprint: { ...fingerprint, codes: fingerprint.codes.map((code, i) => (i % 2 ? code : code - firstFrame)) },
    tracks: [{ language, script: cutScript(retimeScript(script, matches), { start, end }) }],
    fonts: [],
  });
}
