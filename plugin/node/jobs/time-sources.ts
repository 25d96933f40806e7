import { basename } from 'node:path';
import type { SpeechActivity } from '../../core/speech/activity.ts';
import type { Sibling } from '../../core/sync/types.ts';
import type { TimeRange } from '../../core/time/ranges.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { decodeAudio } from '../ffmpeg/audio.ts';
import { type MediaInfo, probeMedia } from '../ffmpeg/probe.ts';
import type { TrackChoice } from '../ffmpeg/tracks.ts';
import { shortfallOfFile } from '../files/file-source.ts';
import { type JobOptions, stepProgress } from '../job.ts';
import { type MediaTrack, readChosenTracks } from './read-tracks.ts';

/** As `probeMedia`, for a job that would take the missing part of an incomplete file for a cut. */
export async function probeWholeMedia(path: string, signal?: AbortSignal): Promise<MediaInfo> {
  const shortfall = await shortfallOfFile(path, signal);
  if (shortfall) throw new DoukiError('truncated', shortfall, { url: path });
  return probeMedia(path, signal);
}

/** What a video offers to time subtitles by. Each costs a pass over it, so its subtitle files share one of these. */
export class TimeSources {
  /** Its subtitle files that have been placed so far. */
  readonly siblings: (Sibling & { name: string })[] = [];
  readonly #speech = new Map<string, Promise<SpeechActivity>>();
  #tracks?: Promise<MediaTrack[]>;

  constructor(readonly info: MediaInfo) {}

  /** The speech of an audio track: all of it, or at least that in `stretches`. */
  speech(audioTrack: number, options: JobOptions, stretches?: readonly TimeRange[]): Promise<SpeechActivity> {
    const [whole, key] = [undefined, stretches].map((part) => JSON.stringify([audioTrack, part]));
    const speech =
      this.#speech.get(whole) ?? this.#speech.get(key) ?? detectSpeech(this.info, audioTrack, options, stretches);
    this.#speech.set(key, speech);
    return speech;
  }

  /** The subtitle track chosen, which must be the same at every call, or else all of them. */
  tracks(choice: TrackChoice | undefined, options: JobOptions): Promise<MediaTrack[]> {
    return (this.#tracks ??= readChosenTracks(this.info, choice === undefined ? undefined : [choice], options));
  }
}

async function detectSpeech(
  info: MediaInfo,
  audioTrack: number,
  options: JobOptions,
  stretches?: readonly TimeRange[],
): Promise<SpeechActivity> {
  const { SpeechDetector } = await import('../../core/speech/detector.ts');
  const detector = new SpeechDetector();
  const report = stepProgress(options, `Listening to ${stretches ? 'parts of ' : ''}${basename(info.path)}`);
  for (const stretch of stretches ?? [undefined]) {
    for await (const chunk of await decodeAudio(info.path, { audioTrack, stretch, signal: options.signal })) {
      detector.push(chunk);
      report(chunk.time, info.duration);
    }
  }
  return detector.drain();
}
