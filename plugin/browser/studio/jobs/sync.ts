// Puts a bare subtitle file in time, by the speech or by a track that the video already has.
import { DoukiError } from '../../../core/util/errors.ts';
import type { TrackTraits } from '../../../core/containers/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import { SpeechActivity, type SavedActivity } from '../../../core/speech/activity.ts';
import type { TimedCue } from '../../../core/speech/types.ts';
import { placer } from '../../../core/subtitles/in-place/placer.ts';
import { plainCues } from '../../../core/subtitles/plain-cues.ts';
import { retimeScript } from '../../../core/subtitles/retime.ts';
import { likeliestReferences } from '../../../core/sync/by-cues.ts';
import { shiftByEar } from '../../../core/sync/by-ear.ts';
import type { Placed } from '../../../core/sync/places.ts';
import { reportOf, spokenIn, type SyncReport } from '../../../core/sync/plot/sync-report.ts';
import { applyPlan, lifted, openSyncFile, planFile, type VideoFacts } from '../../../core/sync/sync-file.ts';
import type { SyncOptions, SyncPlan } from '../../../core/sync/types.ts';
import { decode } from './decode.ts';
import { describeTrack } from './inspect.ts';
import { toBlob } from './sections.ts';
import type { AudioSource, MediaTrack, OnProgress } from './types.ts';

/** A `SpeechActivity` in a form that leaves a worker whole, and the stretches to draw. */
export interface Speech {
  runs: SavedActivity;
  spoken: TimeRange[];
}

/** A subtitle file, and the video that it is for. */
export interface FileForVideo {
  file: File;
  video: VideoFacts;
}

interface TrackReference {
  track: MediaTrack;
  cues: TimedCue[];
}

export interface AlignInput extends FileForVideo {
  /** The file as a track. */
  track: MediaTrack;
  /** The video's own tracks, or with `isNamed` the one that the person picked. */
  references: MediaTrack[];
  isNamed: boolean;
  /** The audio tracks to try, and for those that have been listened to, their speech or why that failed. */
  audio?: { tracks: TrackTraits[]; order: number[]; heard: Map<number, Speech | string> };
  options?: SyncOptions;
}

/** The speech that was gone by is that of `audioTrack`. */
export interface SyncResult extends Omit<SyncPlan<TrackReference>, 'activity'> {
  /** Where each cue now is; undefined for one that is left out. */
  places: (TimeRange | undefined)[];
  /** The tracks that the file fits, but that are out of time themselves. */
  outOfTime: MediaTrack[];
  report: SyncReport;
  /** The subtitles in media time, if they fit. */
  synced?: MediaTrack;
}

const openFile = async ({ file, video }: FileForVideo) =>
  openSyncFile(new Uint8Array(await file.arrayBuffer()), { fileName: file.name, video });

/** The file's cues on its own clock, which is the section time of the matches, and how many lines it has in all. */
export async function readCues(input: FileForVideo): Promise<{ cues: TimedCue[]; lines: number }> {
  const { cues, lines, unreadable } = await openFile(input);
  return { cues, lines: lines.length + unreadable };
}

async function listen(audio: AudioSource, onProgress: OnProgress, range?: TimeRange) {
  const { start, end } = range ?? { start: 0, end: audio.duration };
  const { SpeechDetector } = await import('../../../core/speech/detector.ts').catch((cause) => {
    throw new DoukiError('network', 'the speech detector could not be loaded', { cause });
  });
  const detector = new SpeechDetector();
  for await (const chunk of decode(audio, range)) {
    detector.push(chunk);
    onProgress((chunk.time - start) / (end - start));
  }
  return detector.drain();
}

/** Seconds to add to a script's times to put its lines on the song in `range`; undefined where that is not sure. */
export async function hearLyrics(
  input: { audio: AudioSource; range: TimeRange; script: string },
  onProgress: OnProgress,
) {
  const activity = await listen(input.audio, onProgress, input.range);
  return shiftByEar(plainCues(input.script), activity);
}

export async function detectSpeech(audio: AudioSource, onProgress: OnProgress): Promise<Speech> {
  const activity = await listen(audio, onProgress);
  return { runs: activity.save(), spoken: spokenIn(activity) };
}

/** Thrown for an audio track that has yet to be listened to. Only the page can borrow ffmpeg for it, or keep its speech. */
class Unheard {
  constructor(readonly audioTrack: number) {}
}

/** Places the file, or gives the number of an audio track whose speech it must be given first. */
export async function align(input: AlignInput): Promise<SyncResult | number> {
  const { track, references, isNamed, audio, video, options } = input;
  const file = await openFile(input);
  const referenceOf = (other: MediaTrack): TrackReference => ({
    track: other,
    cues: plainCues(other.script).map(({ start, end, text }) => ({ start, end, text })),
  });
  const speech = async (audioTrack: number) => {
    const heard = audio?.heard.get(audioTrack);
    if (heard === undefined) throw new Unheard(audioTrack);
    if (typeof heard === 'string') throw new DoukiError('invalid-media', heard);
    return SpeechActivity.from(heard.runs);
  };
  const sources = {
    duration: video.duration,
    named: isNamed ? referenceOf(references[0]) : undefined,
    tracks: async () => likeliestReferences(references).map(referenceOf),
    audio: audio && { ...audio, speech },
  };
  try {
    const plan = await planFile<TrackReference>(file, sources, options);
    const leftOut = plan.matches.length > 0 ? applyPlan(file, plan, video.duration).leftOut : [];
    const report = reportOf(file, plan, { name: input.file.name, duration: video.duration, leftOut });
    // An offset that was given rests on nothing, but the speech shows whether it is right.
    const speechAtHand = plan.method === 'hand' && audio?.heard.get(audio.order[0]);
    if (typeof speechAtHand === 'object') report.heard = speechAtHand.spoken;
    // The page has the speech already.
    delete plan.activity;
    const { verdict, matches, reasons } = plan;
    const places = verdict === 'in-time' ? file.cues : file.cues.map(placer(matches));
    const script = matches.length > 0 && retimeScript(file.opened.script, lifted(matches, file.clock.lift));
    return {
      ...plan,
      report,
      places: places.map((place) => place && { start: place.start, end: place.end }),
      outOfTime: reasons.flatMap((each) =>
        'fault' in each && each.fault === 'out-of-time' ? each.reference.track : [],
      ),
      synced: script ? describeTrack({ ...track, script }, track.id) : undefined,
    };
  } catch (error) {
    if (error instanceof Unheard) return error.audioTrack;
    throw error;
  }
}

/** The file in its own format and encoding, with only its times changed. Where that cannot be, `format` says what it is. */
export async function syncedFile({ placed, ...input }: FileForVideo & { placed: Placed }) {
  const file = await openFile(input);
  const { data, format } = applyPlan(file, placed);
  const isAsGiven = format === file.opened.format && !file.opened.wasPacked;
  return { blob: toBlob(data, 'application/octet-stream'), format: isAsGiven ? undefined : format };
}
