import { basename } from 'node:path';
import type { SpeechActivity } from '../../core/speech/activity.ts';
import { decodeAudio } from '../ffmpeg/audio.ts';
import type { MediaInfo, MediaStream } from '../ffmpeg/probe.ts';
import type { TrackChoice } from '../ffmpeg/tracks.ts';
import { type JobOptions, stepProgress } from '../job.ts';
import { type MediaTrack, readChosenTracks } from './read-tracks.ts';

/** What a video offers to time subtitles by. Each costs a pass over it, so its subtitle files share one of these. */
export class TimeSources {
  readonly #speech = new Map<MediaStream, Promise<SpeechActivity>>();
  #tracks?: Promise<MediaTrack[]>;

  constructor(readonly info: MediaInfo) {}

  speech(audio: MediaStream, options: JobOptions): Promise<SpeechActivity> {
    const speech = this.#speech.get(audio) ?? detectSpeech(this.info, audio, options);
    this.#speech.set(audio, speech);
    return speech;
  }

  /** The subtitle track chosen, which must be the same at every call, or else all of them. */
  tracks(choice: TrackChoice | undefined, options: JobOptions): Promise<MediaTrack[]> {
    return (this.#tracks ??= readChosenTracks(this.info, choice === undefined ? undefined : [choice], options));
  }
}

async function detectSpeech(info: MediaInfo, audio: MediaStream, options: JobOptions): Promise<SpeechActivity> {
  const audioTrack = info.audio.indexOf(audio);
  const { SpeechDetector } = await import('../../core/speech/detector.ts');
  const detector = new SpeechDetector();
  const report = stepProgress(options, `Listening to ${basename(info.path)}`);
  for await (const chunk of await decodeAudio(info.path, { audioTrack, signal: options.signal })) {
    detector.push(chunk);
    report(chunk.time, info.duration);
  }
  return detector.drain();
}
