// Puts a bare subtitle file in time, by the speech or by a track that the video already has.
import { DoukiError } from '../../../core/util/errors.ts';
import type { Match } from '../../../core/match/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import { FRAME_SECONDS, SpeechActivity } from '../../../core/speech/activity.ts';
import { alignToCues, alignToSpeech } from '../../../core/speech/align.ts';
import type { Alignment, TimedCue, Verdict } from '../../../core/speech/types.ts';
import { placer } from '../../../core/subtitles/in-place/placer.ts';
import { plainCues } from '../../../core/subtitles/plain-cues.ts';
import { openSubtitles } from '../../../core/subtitles/open.ts';
import { retimeOpened } from '../../../core/subtitles/retime-file.ts';
import { retimeScript } from '../../../core/subtitles/retime.ts';
import {
  likeliestReferences,
  placedShare,
  speechWins,
  tryReference,
} from '../../../core/subtitles/tracks/reference.ts';
import { decode } from './decode.ts';
import { describeTrack } from './inspect.ts';
import { toBlob } from './sections.ts';
import type { AudioSource, MediaTrack, OnProgress } from './types.ts';

/** The probability from which a frame is drawn as speech. Alignment uses the probabilities themselves. */
const DRAWN_AS_SPEECH = 0.5;
/** A track is in time unless the speech would move most of its lines by this many seconds: more than any lead-in. */
const OUT_OF_TIME = 0.5;

/** A `SpeechActivity` in a form that leaves a worker whole, and the stretches to draw. */
export interface Speech {
  runs: { first: number; probabilities: Float32Array }[];
  spoken: TimeRange[];
}

export interface SyncResult {
  verdict: Verdict;
  matches: Match[];
  /** Where each cue now is; undefined for one that is left out. */
  places: (TimeRange | undefined)[];
  /** The track that was gone by, if it was not the speech. */
  reference?: { track: MediaTrack; cues: TimedCue[] };
  /** The tracks that the file fits, but that are out of time themselves. */
  outOfTime: MediaTrack[];
  /** The subtitles in media time, if they fit. */
  synced?: MediaTrack;
}

export const readCues = (script: string): TimedCue[] =>
  plainCues(script).map(({ start, end, text }) => ({ start, end, text }));

export async function detectSpeech(audio: AudioSource, onProgress: OnProgress): Promise<Speech> {
  const { SpeechDetector } = await import('../../../core/speech/detector.ts').catch((cause) => {
    throw new DoukiError('network', 'the speech detector could not be loaded', { cause });
  });
  const detector = new SpeechDetector();
  for await (const chunk of decode(audio)) {
    detector.push(chunk);
    onProgress(chunk.time / audio.duration);
  }
  const activity = detector.drain();
  const runs = activity.heard.map(({ start, end }) => {
    const first = Math.round(start / FRAME_SECONDS);
    return { first, probabilities: activity.read(first, Math.round(end / FRAME_SECONDS)) };
  });
  return { runs, spoken: runs.flatMap(spokenIn) };
}

function spokenIn({ first, probabilities }: Speech['runs'][number]): TimeRange[] {
  const spoken: TimeRange[] = [];
  probabilities.forEach((probability, i) => {
    if (probability < DRAWN_AS_SPEECH) return;
    const start = (first + i) * FRAME_SECONDS;
    if (probabilities[i - 1] >= DRAWN_AS_SPEECH) spoken[spoken.length - 1].end = start + FRAME_SECONDS;
    else spoken.push({ start, end: start + FRAME_SECONDS });
  });
  return spoken;
}

function activityOf({ runs }: Speech): SpeechActivity {
  const activity = new SpeechActivity();
  for (const { first, probabilities } of runs) activity.write(first, probabilities);
  return activity;
}

const placesOf = (cues: TimedCue[], { matches }: Alignment): SyncResult['places'] =>
  cues.map(placer(matches)).map((place) => place && { start: place.start, end: place.end });

/** Only speech that places a track elsewhere tells against it. */
function isOutOfTime(cues: TimedCue[], activity: SpeechActivity): boolean {
  const places = placesOf(cues, alignToSpeech(cues, activity));
  const moved = places.filter((place, i) => place && Math.abs(place.start - cues[i].start) > OUT_OF_TIME);
  return moved.length > cues.length / 2;
}

/** Goes by the likeliest of `references` that the file fits and the speech does not contradict, or else by the speech. */
export function align(input: { track: MediaTrack; references: MediaTrack[]; speech?: Speech }): SyncResult {
  const { track, references, speech } = input;
  const cues = readCues(track.script);
  const activity = speech && activityOf(speech);
  const outOfTime: MediaTrack[] = [];
  const resultOf = (alignment: Alignment, reference?: SyncResult['reference']): SyncResult => {
    const { verdict, matches } = alignment;
    const synced = matches.length
      ? describeTrack({ ...track, script: retimeScript(track.script, matches) }, track.id)
      : undefined;
    return { verdict, matches, places: placesOf(cues, alignment), reference, outOfTime, synced };
  };

  const share = (result?: SyncResult) => (result ? placedShare(cues, result.matches) : -1);
  let best: SyncResult | undefined;
  /** A track that was passed over still serves where there is no speech. */
  let fallback: SyncResult | undefined;
  for (const other of references.length > 1 || activity ? likeliestReferences(references) : references) {
    const reference = { track: other, cues: readCues(other.script) };
    // The speech shows whether a track with the file's times shares its fault.
    const { alignment = alignToCues(cues, reference.cues), fault } = tryReference(cues, reference.cues, {
      isNamed: true,
    });
    const byTrack = resultOf(alignment, reference);
    if (alignment.matches.length && activity && isOutOfTime(reference.cues, activity)) outOfTime.push(other);
    else if (fault) fallback ??= byTrack;
    else if (!speechWins(1, share(byTrack))) return byTrack;
    else if (share(byTrack) > share(best)) best = byTrack;
  }
  const bySpeech = activity && resultOf(alignToSpeech(cues, activity));
  if (best && !speechWins(share(bySpeech), share(best))) return best;
  if (bySpeech && !(fallback && bySpeech.verdict === 'no-speech')) return bySpeech;
  if (fallback) return fallback;
  throw new DoukiError('invalid-argument', 'there is neither speech nor a track to go by');
}

/** The file in its own format and encoding, with only its times changed. Where that cannot be, `format` says what it is. */
export async function syncedFile({ file, matches }: { file: File; matches: Match[] }) {
  const read = await openSubtitles(new Uint8Array(await file.arrayBuffer()), { fileName: file.name });
  const { data, format } = retimeOpened(read, matches);
  const isAsGiven = format === read.format && !read.wasPacked;
  return { blob: toBlob(data, 'application/octet-stream'), format: isAsGiven ? undefined : format };
}
