import { basename } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { Fingerprinter, type FingerprinterOptions } from '../../core/fingerprint/fingerprinter.ts';
import type { Fingerprint, PcmChunk } from '../../core/fingerprint/types.ts';
import type { TimeRange } from '../../core/time/ranges.ts';
import { decodeAudio } from '../ffmpeg/audio.ts';
import { type JobOptions, stepProgress } from '../job.ts';
import { formatRange, formatTime } from '../time.ts';

/** The part of a chunk that lies in `range`, timed from the range's start. */
function partIn({ channels, sampleRate, time }: PcmChunk, range: TimeRange): PcmChunk | undefined {
  const from = Math.max(0, Math.round((range.start - time) * sampleRate));
  const to = Math.min(channels[0].length, Math.round((range.end - time) * sampleRate));
  if (from >= to) return undefined;
  const part = channels.map((samples) => samples.subarray(from, to));
  return { channels: part, sampleRate, time: Math.max(0, time + from / sampleRate - range.start) };
}

/** Fingerprints stretches of a file in one pass. A stretch that cannot be recognised gives an error in its place. */
export async function fingerprintMedia(
  media: string,
  ranges: readonly TimeRange[],
  options: JobOptions & { audioTrack: number; fingerprinter?: FingerprinterOptions },
): Promise<({ fingerprint: Fingerprint; duration: number } | DoukiError)[]> {
  const fingerprinters = ranges.map(() => new Fingerprinter(options.fingerprinter));
  const lastEnd = Math.max(...ranges.map(({ end }) => end));
  const report = stepProgress(options, `Listening to ${basename(media)}`);
  const audio = await decodeAudio(media, { audioTrack: options.audioTrack, signal: options.signal });
  let heardUntil = 0;
  for await (const chunk of audio) {
    for (const [i, range] of ranges.entries()) {
      const part = partIn(chunk, range);
      if (part) fingerprinters[i].push(part);
    }
    heardUntil = chunk.time + chunk.channels[0].length / chunk.sampleRate;
    if (heardUntil >= lastEnd) break;
    report(heardUntil, Math.min(lastEnd, audio.duration ?? lastEnd));
  }

  return ranges.map(({ start, end }, i) => {
    if (start >= heardUntil) {
      const message = `the section starts at ${formatTime(start)}, but the audio ends at ${formatTime(heardUntil)}`;
      return new DoukiError('unusable-audio', message, { url: media });
    }
    try {
      return fingerprinters[i].finish();
    } catch (error) {
      if (!(error instanceof DoukiError)) throw error;
      const message = `${error.message} (${formatRange(start, Math.min(end, heardUntil))})`;
      return new DoukiError(error.code, message, { url: media });
    }
  });
}
