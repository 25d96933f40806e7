// What must hold of a section, checked alike on the way in and on the way out: nothing is written that cannot be read.
import type { Fingerprint } from '../fingerprint/types.ts';
import { MAX_DURATION } from './layout.ts';
import type { Section, SectionSource } from './types.ts';

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isText = (value: unknown) => typeof value === 'string';

/** What is wrong with the part of a section that an index holds too, if anything. */
export function summaryProblem(section: Pick<Section, 'name' | 'duration' | 'source' | 'fingerprint'>) {
  if (!isRecord(section)) return 'it is not an object';
  const { name, duration, source, fingerprint } = section;
  if (!isText(name) || !name) return 'it has no name';
  if (!Number.isFinite(duration) || duration <= 0 || duration > MAX_DURATION) {
    return `its duration is not between 0 and ${MAX_DURATION / 3600} hours`;
  }
  if (source !== undefined && !isSource(source)) return 'its source is not a file name and a start';
  return fingerprintProblem(fingerprint);
}

/** What is wrong with a section, if anything. */
export function sectionProblem(section: Section): string | undefined {
  const problem = summaryProblem(section);
  if (problem) return problem;
  const { tracks, fonts } = section;
  if (
    !Array.isArray(tracks) ||
    !tracks.every((track) => isText(track?.language) && isText(track.script) && isText(track.label ?? ''))
  ) {
    return 'its tracks are not a list of { language, script }';
  }
  if (!Array.isArray(fonts) || !fonts.every((font) => isText(font?.name) && font.data instanceof Uint8Array)) {
    return 'its fonts are not a list of { name, data }';
  }
  return undefined;
}

const isSource = (source: SectionSource) => isText(source?.file) && Number.isFinite(source.start);

function fingerprintProblem(fingerprint: Fingerprint): string | undefined {
  if (!isText(fingerprint?.name) || !fingerprint.name) return 'its fingerprinter has no name';
  const { parameters, codes } = fingerprint;
  const isParameter = ([key, value]: [string, unknown]) => /^[ -~]+$/.test(key) && Number.isFinite(value);
  if (!isRecord(parameters) || !Object.entries(parameters).every(isParameter)) {
    return "its fingerprinter's parameters are not numbers with ASCII names";
  }
  if (!(codes instanceof Uint32Array) || codes.length % 2) return 'its codes are not pairs of 32-bit integers';
  for (let i = 2; i < codes.length; i += 2) {
    if (codes[i] < codes[i - 2]) return 'its codes are not in order of time';
  }
  return undefined;
}
