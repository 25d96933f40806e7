import { basename } from 'node:path';
import type { SpeechActivity } from '../../core/speech/activity.ts';
import type { TimedCue } from '../../core/speech/types.ts';
import { plainCues } from '../../core/subtitles/plain-cues.ts';
import { decodeAudio } from '../ffmpeg/audio.ts';
import type { MediaInfo, MediaStream } from '../ffmpeg/probe.ts';
import { chooseTrack } from '../ffmpeg/tracks.ts';
import { type JobOptions, stepProgress } from '../job.ts';
import type { MatchOptions } from './match-media.ts';
import { readEachTrack } from './read-tracks.ts';

/** What a video offers to time subtitles by. Each costs a pass over it, so its subtitle files share one of these. */
export class TimeSources {
  #speech?: Promise<SpeechActivity>;
  #tracks?: Promise<TimedCue[][]>;

  constructor(readonly info: MediaInfo) {}

  speech(options: MatchOptions): Promise<SpeechActivity> {
    return (this.#speech ??= detectSpeech(this.info, options));
  }

  /** The cues of each of `streams`, which must be the same at every call. */
  tracks(streams: readonly MediaStream[], options: JobOptions): Promise<TimedCue[][]> {
    return (this.#tracks ??= readEachTrack(this.info, streams, options).then((tracks) =>
      tracks.map((track) => (track ? plainCues(track.script) : [])),
    ));
  }
}

async function detectSpeech(info: MediaInfo, options: MatchOptions): Promise<SpeechActivity> {
  const audioTrack = info.audio.indexOf(chooseTrack(info, 'audio', options.audioTrack ?? 0));
  const { SpeechDetector } = await import('../../core/speech/detector.ts');
  const detector = new SpeechDetector();
  const report = stepProgress(options, `Listening to ${basename(info.path)}`);
  for await (const chunk of await decodeAudio(info.path, { audioTrack, signal: options.signal })) {
    detector.push(chunk);
    report(chunk.time, info.duration);
  }
  return detector.drain();
}
