// Chooses what to time a subtitle file by. A reference is exact and cheap, so it comes first; speech is always there.
import { DoukiError } from '../../core/util/errors.ts';
import type { Match } from '../../core/match/types.ts';
import { alignToSpeech } from '../../core/speech/align.ts';
import type { TimedCue, Verdict } from '../../core/speech/types.ts';
import { placer } from '../../core/subtitles/in-place/placer.ts';
import { plainCues } from '../../core/subtitles/plain-cues.ts';
import { likeliestReferences, placedShare, speechWins, tryReference } from '../../core/subtitles/tracks/reference.ts';
import { isAside } from '../../core/subtitles/tracks/titles.ts';
import { probeMedia } from '../ffmpeg/probe.ts';
import { audioCandidates, chooseAudio, reportTrack, type TrackChoice } from '../ffmpeg/tracks.ts';
import { MEDIA_NAME } from '../files/names.ts';
import { fingerprintMedia } from './fingerprint-media.ts';
import { type MatchOptions, matchWhileLoading } from './match-media.ts';
import { readTrackFile, type TrackOptions } from './read-tracks.ts';
import type { TimeSources } from './time-sources.ts';

export interface ReferenceOptions extends MatchOptions, TrackOptions {
  /** A subtitle file that is in time with the media, or the video or audio that the file to sync was timed against. */
  reference?: string;
  /** The media's subtitle track to go by. By default the likeliest that fits. */
  referenceTrack?: TrackChoice;
  /** Whether the media's own subtitle tracks may be gone by. Default true. */
  embedded?: boolean;
}

/** How a subtitle file was timed, and what came of it. */
export interface SubtitleAlignment {
  /** Unless it is `fits` or `in-time`, there are no matches. */
  verdict: 'fits' | 'in-time' | 'does-not-fit' | 'too-few-lines' | 'no-speech';
  method: 'speech' | 'track' | 'fingerprints';
  /** The file that was gone by, or the number of the media's subtitle track. */
  reference?: string | number;
  /** The number of the audio track that was listened to, unless subtitles were gone by. */
  audioTrack?: number;
  /** Their section time is the file's own. */
  matches: Match[];
}

/** Fingerprints that place less of the file have found what episodes share, such as the opening. A judgement. */
const MIN_SHARE = 0.5;
/** Fingerprints are exact, so by them a file is in time only if no line would move by this many seconds: half a frame. */
const UNMOVED_SECONDS = 0.02;

/** A reference that was tried. Where it placed nothing, `fault` says why. */
interface Attempt {
  alignment?: SubtitleAlignment;
  fault?: string;
  /** The number of the media's track, by which the faults are listed. */
  track?: number;
}

const settled = (verdict: Verdict) => (verdict === 'unsure' ? 'does-not-fit' : verdict);

function byTrack(
  cues: readonly TimedCue[],
  script: string,
  reference: string | number,
  options: { section: string; isNamed: boolean },
): Attempt {
  const name = typeof reference === 'number' ? `subtitle track ${reference}` : reference;
  const lines = plainCues(script);
  const { alignment: aligned, fault } = tryReference(cues, lines, options);
  const faults = {
    copy: `${name} has the very same times`,
    sparse: `${name} has too few lines to go by (${lines.length})`,
    short: `${name} covers only a part of it`,
    'no-fit':
      aligned?.verdict === 'too-few-lines' ? `it and ${name} have too few lines to compare` : `it does not fit ${name}`,
  };
  return {
    alignment: aligned && { verdict: settled(aligned.verdict), method: 'track', reference, matches: aligned.matches },
    fault: fault && faults[fault],
  };
}

async function byFingerprints(
  cues: readonly TimedCue[],
  { info }: TimeSources,
  reference: string,
  options: MatchOptions & { section: string },
): Promise<Attempt> {
  const media = info.path;
  const theirs = chooseAudio(await probeMedia(reference, options.signal), { onTrack: options.onTrack });
  const [heard] = await fingerprintMedia(reference, [{ start: 0, end: Infinity }], { ...options, audioTrack: theirs });
  if (heard instanceof DoukiError) throw heard;
  const section = { name: options.section, ...heard, tracks: [], fonts: [] };
  const listed = { ...section, location: reference, languages: [], read: async () => section };
  const library = { sections: [listed], errors: [] };
  const { matches, audioTrack } = await matchWhileLoading(media, () => library, options, info);
  if (placedShare(cues, matches) < MIN_SHARE) return { fault: `too little of ${reference} is heard in ${media}` };
  const place = placer(matches);
  const isInTime = cues.every((cue) => Math.abs((place(cue)?.start ?? Infinity) - cue.start) < UNMOVED_SECONDS);
  return {
    alignment: { verdict: isInTime ? 'in-time' : 'fits', method: 'fingerprints', reference, audioTrack, matches },
  };
}

async function* attempts(
  cues: readonly TimedCue[],
  sources: TimeSources,
  options: ReferenceOptions & { section: string },
): AsyncGenerator<Attempt> {
  const { info } = sources;
  const { reference, referenceTrack, embedded = true, section } = options;
  if (reference !== undefined && MEDIA_NAME.test(reference)) {
    yield await byFingerprints(cues, sources, reference, options);
  } else if (reference !== undefined) {
    const { script } = await readTrackFile({ file: reference }, options);
    yield byTrack(cues, script, reference, { section, isNamed: true });
  } else if (embedded || referenceTrack !== undefined) {
    const isNamed = referenceTrack !== undefined;
    const tracks = await sources.tracks(referenceTrack, options);
    for (const { script, stream } of isNamed ? tracks : likeliestReferences(tracks)) {
      const track = info.subtitles.indexOf(stream);
      yield { ...byTrack(cues, script, track, { section, isNamed }), track };
    }
  }
}

/** Goes by the main audio track, or by the first of the others that the file fits. A commentary's speech is no guide. */
async function bySpeech(
  cues: readonly TimedCue[],
  sources: TimeSources,
  options: MatchOptions & { section: string },
): Promise<SubtitleAlignment> {
  const { info } = sources;
  const results: SubtitleAlignment[] = [];
  for (const [i, stream] of audioCandidates(info, options.audioTrack).entries()) {
    if (i > 0 && isAside(stream, 'audio')) break;
    const audioTrack = info.audio.indexOf(stream);
    const activity = await sources.speech(stream, options).catch((error: unknown) => {
      if (i === 0 || !(error instanceof DoukiError)) throw error;
      options.onWarning?.(`${error.message}, so audio track ${audioTrack} is passed over`);
    });
    if (!activity) continue;
    options.onProgress?.({ label: 'Placing the lines' });
    const { verdict, matches } = alignToSpeech(cues, activity, { section: options.section });
    const result: SubtitleAlignment = { verdict: settled(verdict), method: 'speech', audioTrack, matches };
    if (matches.length > 0) return result;
    results.push(result);
  }
  return results.find(({ verdict }) => verdict !== 'no-speech') ?? results[0];
}

/** Each reference that is passed over gets a warning that says why. */
async function bestAlignment(
  file: string,
  cues: readonly TimedCue[],
  sources: TimeSources,
  options: ReferenceOptions & { section: string },
): Promise<SubtitleAlignment> {
  const share = (alignment?: SubtitleAlignment) => (alignment ? placedShare(cues, alignment.matches) : -1);
  const faults: string[] = [];
  const explain = (outcome: string) =>
    faults.length && options.onWarning?.(`${file}: ${faults.filter(Boolean).join('; ')}${outcome}`);
  let best: SubtitleAlignment | undefined;

  for await (const { alignment, fault, track = 0 } of attempts(cues, sources, options)) {
    if (alignment && !speechWins(1, share(alignment))) {
      explain(', so another track is used');
      return alignment;
    }
    if (fault) faults[track] = fault;
    if (share(alignment) > share(best)) best = alignment;
  }
  if (sources.info.audio.length === 0) {
    explain('');
    if (best) return best;
  } else if (!best?.matches.length) explain(', so speech is tried');

  const spoken = await bySpeech(cues, sources, options);
  // With nothing spoken, a reference's refusal is the better answer.
  if (!best?.matches.length) return best && spoken.verdict === 'no-speech' ? best : spoken;
  if (!speechWins(share(spoken), share(best))) {
    explain(', so another track is used');
    return best;
  }
  faults.push(`the reference places only ${Math.round(100 * share(best))}% of its lines`);
  explain(', so speech is used');
  return spoken;
}

/** Places the cues of `file`, and says which of the media's tracks it went by. */
export const alignSubtitles: typeof bestAlignment = async (file, cues, sources, options) => {
  const { info } = sources;
  const alignment = await bestAlignment(file, cues, sources, options);
  const { method, reference, audioTrack, matches } = alignment;
  if (matches.length === 0) return alignment;
  if (typeof reference === 'number') reportTrack(info, 'subtitles', info.subtitles[reference], options);
  if (method === 'speech' && audioTrack !== undefined) reportTrack(info, 'audio', info.audio[audioTrack], options);
  return alignment;
};
