import { toDoukiError } from '../../../core/util/errors.ts';
import { Fingerprinter } from '../../../core/fingerprint/fingerprinter.ts';
import { LANDMARKS } from '../../../core/fingerprint/types.ts';
import type { CatalogueSource } from '../../../core/library/types.ts';
import { LibraryMatcher } from '../../../core/match/library-matcher.ts';
import type { MatchableSection } from '../../../core/match/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import { searchOf } from './catalogues.ts';
import { decode } from './decode.ts';
import { hear, type Recording, Waveform } from './hearing.ts';
import type { AudioSource, OnProgress } from './types.ts';

/** Seconds of audio between searches of the catalogues, each of which has the matcher decide anew. */
const LOOK_UP_SECONDS = 30;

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

/** `audio` cannot be a recording if there are sections of the original Douki, which have peaks of their own. */
export async function match(
  {
    audio,
    sections,
    catalogues = [],
  }: { audio: AudioSource | Recording; sections: MatchableSection[]; catalogues?: CatalogueSource[] },
  onProgress: OnProgress,
) {
  const loadLandmarks = () => import('../../../core/match/landmarks/landmark-matcher.ts');
  const matcher = new LibraryMatcher({ loadLandmarks, backlog: 0 });
  const warnings: string[] = [];
  const warn = (error: unknown, subject?: string) => warnings.push(toDoukiError(error, 'internal', subject).message);
  for (const section of sections) await matcher.add(section).catch((error) => warn(error, section.name));
  const { found, lookUp } = searchOf(catalogues, matcher, sections, warn);
  let lookedUpAt = 0;

  const needsAudio = sections.some(({ fingerprint }) => fingerprint.name === LANDMARKS);
  const heard = await hear(audio, {
    onPeaks: (batch, ranges) => needsAudio || matcher.pushPeaks(batch, ranges),
    async onTime(time, chunk) {
      if (needsAudio && chunk) matcher.push(chunk);
      // Searching as the audio comes makes the progress true.
      while (matcher.work());
      if (Math.abs(time - lookedUpAt) > LOOK_UP_SECONDS) {
        lookedUpAt = time;
        await lookUp();
      }
      onProgress(time / audio.duration);
    },
  });
  matcher.flush();
  await lookUp();
  return { matches: matcher.matches(), ...heard, warnings, files: found };
}
