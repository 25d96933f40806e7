import { toDoukiError } from '../../../core/util/errors.ts';
import { Fingerprinter } from '../../../core/fingerprint/fingerprinter.ts';
import type { PcmChunk } from '../../../core/fingerprint/types.ts';
import type { CatalogueSource } from '../../../core/library/types.ts';
import { LibraryMatcher } from '../../../core/match/library-matcher.ts';
import type { MatchableSection } from '../../../core/match/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import { searchOf } from './catalogues.ts';
import { decode } from './decode.ts';
import { LEVELS_PER_SECOND, type AudioSource, type OnProgress } from './types.ts';

/** A waveform looks at one sample in this many. It is only a picture, and this keeps its cost far below decoding's. */
const STRIDE = 7;
/** A file that claims to be longer than this many seconds gets a waveform of this much. */
const MAX_WAVEFORM_SECONDS = 24 * 3600;
/** Seconds of audio between searches of the catalogues, each of which has the matcher decide anew. */
const LOOK_UP_SECONDS = 30;

/** The loudest sample of each slice of time. */
class Waveform {
  readonly levels: Uint8ClampedArray;

  constructor(duration: number) {
    this.levels = new Uint8ClampedArray(Math.ceil(Math.min(duration, MAX_WAVEFORM_SECONDS) * LEVELS_PER_SECOND));
  }

  push({ channels, sampleRate, time }: PcmChunk): void {
    for (const samples of channels) {
      for (let i = 0; i < samples.length; i += STRIDE) {
        const slice = Math.floor((time + i / sampleRate) * LEVELS_PER_SECOND);
        const level = 255 * Math.abs(samples[i]);
        if (level > this.levels[slice]) this.levels[slice] = level;
      }
    }
  }
}

export async function waveform(audio: AudioSource, onProgress: OnProgress): Promise<Uint8ClampedArray> {
  const picture = new Waveform(audio.duration);
  for await (const chunk of decode(audio)) {
    picture.push(chunk);
    onProgress(chunk.time / audio.duration);
  }
  return picture.levels;
}

export async function fingerprint({ audio, range }: { audio: AudioSource; range: TimeRange }, onProgress: OnProgress) {
  const fingerprinter = new Fingerprinter();
  for await (const chunk of decode(audio, range)) {
    fingerprinter.push({ ...chunk, time: chunk.time - range.start });
    onProgress((chunk.time - range.start) / (range.end - range.start));
  }
  return fingerprinter.finish();
}

export async function match(
  {
    audio,
    sections,
    catalogues = [],
  }: { audio: AudioSource; sections: MatchableSection[]; catalogues?: CatalogueSource[] },
  onProgress: OnProgress,
) {
  const loadLandmarks = () => import('../../../core/match/landmarks/landmark-matcher.ts');
  const matcher = new LibraryMatcher({ loadLandmarks, backlog: 0 });
  const warnings: string[] = [];
  const warn = (error: unknown, subject?: string) => warnings.push(toDoukiError(error, 'internal', subject).message);
  for (const section of sections) await matcher.add(section).catch((error) => warn(error, section.name));
  const { found, lookUp } = searchOf(catalogues, matcher, sections, warn);
  let lookedUpAt = 0;

  const picture = new Waveform(audio.duration);
  for await (const chunk of decode(audio)) {
    picture.push(chunk);
    matcher.push(chunk);
    // Searching as the audio comes makes the progress true.
    while (matcher.work());
    if (Math.abs(chunk.time - lookedUpAt) > LOOK_UP_SECONDS) {
      lookedUpAt = chunk.time;
      await lookUp();
    }
    onProgress(chunk.time / audio.duration);
  }
  matcher.flush();
  await lookUp();
  return { matches: matcher.matches(), waveform: picture.levels, warnings, files: found };
}
