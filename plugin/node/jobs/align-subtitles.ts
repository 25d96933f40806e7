// Chooses what to time a subtitle file by. A reference is exact and cheap, so it comes first; speech is always there.
import { DoukiError } from '../../core/errors.ts';
import type { Match } from '../../core/match/types.ts';
import { alignToCues, alignToSpeech } from '../../core/speech/align.ts';
import type { TimedCue, Verdict } from '../../core/speech/types.ts';
import { placer } from '../../core/subtitles/in-place/placer.ts';
import { plainCues } from '../../core/subtitles/plain-cues.ts';
import { chooseTrack, type TrackChoice } from '../ffmpeg/tracks.ts';
import { MEDIA_NAME } from '../files/names.ts';
import { fingerprintMedia } from './fingerprint-media.ts';
import { matchMedia, type MatchOptions } from './match-media.ts';
import { readTrackFile, textStreams, type TrackOptions } from './read-tracks.ts';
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
  /** Their section time is the file's own. */
  matches: Match[];
}

/**
 * A reference with fewer lines for each of the file's holds only signs, songs or foreign speech, and would miss the
 * breaks between them. Translations of one film differ by up to a third. A judgement.
 */
const MIN_DENSITY = 0.5;
/** A reference whose lines span less of the file's stops short, and knows nothing of the breaks beyond. A judgement. */
const MIN_SPAN = 0.8;
/**
 * Speech is less exact, so it must place this much more of the file to be preferred to a reference. On the development
 * series it placed 11 to 17% more than fingerprints on dubs, and at most 2% more, wrongly, on cut releases.
 */
const MIN_GAIN = 0.05;
/** Fingerprints that place less of the file have found what episodes share, such as the opening. A judgement. */
const MIN_SHARE = 0.5;
/** A track is a copy of the file if this share of their lines start together, to within what muxing can move them. */
const COPY_SHARE = 0.9;
const COPY_SECONDS = 0.05;
/** Fingerprints are exact, so by them a file is in time only if no line would move by this many seconds: half a frame. */
const UNMOVED_SECONDS = 0.02;
/** Each track tried costs an alignment, and a video may have dozens. */
const MAX_TRACKS_TRIED = 3;

/** A reference that was tried. Where it placed nothing, `fault` says why. */
interface Attempt {
  alignment?: SubtitleAlignment;
  fault?: string;
}

const settled = (verdict: Verdict) => (verdict === 'unsure' ? 'does-not-fit' : verdict);

const placedShare = (cues: readonly TimedCue[], matches: readonly Match[]) =>
  cues.filter(placer(matches)).length / Math.max(1, cues.length);

function isCopy(cues: readonly TimedCue[], other: readonly TimedCue[], { byText }: { byText: boolean }): boolean {
  const isSame = (a: TimedCue, b: TimedCue) =>
    Math.abs(a.start - b.start) < COPY_SECONDS && (!byText || a.text === b.text);
  return cues.filter((cue) => other.some((twin) => isSame(cue, twin))).length >= COPY_SHARE * cues.length;
}

/** `isNamed`: the user says that this reference is in time. Any other with the file's times may share its fault. */
function byTrack(
  cues: readonly TimedCue[],
  track: readonly TimedCue[],
  reference: string | number,
  { section, isNamed }: { section: string; isNamed: boolean },
): Attempt {
  const name = typeof reference === 'number' ? `subtitle track ${reference}` : reference;
  if (isCopy(cues, track, { byText: isNamed })) return { fault: `${name} has the very same times` };
  if (track.length < MIN_DENSITY * cues.length)
    return { fault: `${name} has too few lines to go by (${track.length})` };
  const { verdict, matches } = alignToCues(cues, track, { section });
  const alignment: SubtitleAlignment = { verdict: settled(verdict), method: 'track', reference, matches };
  if (matches.length === 0) {
    const isShort = verdict === 'too-few-lines';
    return { alignment, fault: isShort ? `it and ${name} have too few lines to compare` : `it does not fit ${name}` };
  }
  const places = cues.map(placer(matches)).filter((place) => place !== undefined);
  const spanned = places.filter(({ start, end }) => end > track[0].start && start < track[track.length - 1].end);
  return spanned.length < MIN_SPAN * places.length ? { fault: `${name} covers only a part of it` } : { alignment };
}

async function byFingerprints(
  cues: readonly TimedCue[],
  media: string,
  reference: string,
  options: MatchOptions & { section: string },
): Promise<Attempt> {
  const [heard] = await fingerprintMedia(reference, [{ start: 0, end: Infinity }], { ...options, audioTrack: 0 });
  if (heard instanceof DoukiError) throw heard;
  const section = { name: options.section, ...heard, tracks: [], fonts: [] };
  const listed = { ...section, location: reference, languages: [], read: async () => section };
  const matches = await matchMedia(media, { sections: [listed], errors: [] }, options);
  if (placedShare(cues, matches) < MIN_SHARE) return { fault: `too little of ${reference} is heard in ${media}` };
  const place = placer(matches);
  const isInTime = cues.every((cue) => Math.abs((place(cue)?.start ?? Infinity) - cue.start) < UNMOVED_SECONDS);
  return { alignment: { verdict: isInTime ? 'in-time' : 'fits', method: 'fingerprints', reference, matches } };
}

async function* attempts(
  cues: readonly TimedCue[],
  sources: TimeSources,
  options: ReferenceOptions & { section: string },
): AsyncGenerator<Attempt> {
  const { info } = sources;
  const { reference, referenceTrack, embedded = true, section } = options;
  if (reference !== undefined && MEDIA_NAME.test(reference)) {
    yield await byFingerprints(cues, info.path, reference, options);
  } else if (reference !== undefined) {
    const { script } = await readTrackFile({ file: reference }, options);
    yield byTrack(cues, plainCues(script), reference, { section, isNamed: true });
  } else if (embedded || referenceTrack !== undefined) {
    const isNamed = referenceTrack !== undefined;
    const streams = isNamed
      ? [chooseTrack(info, 'subtitles', referenceTrack)]
      : textStreams(info, options).slice(0, MAX_TRACKS_TRIED);
    if (streams.length === 0) return;
    for (const [i, track] of (await sources.tracks(streams, options)).entries()) {
      yield byTrack(cues, track, info.subtitles.indexOf(streams[i]), { section, isNamed });
    }
  }
}

/** Places the cues of `file`. Each reference that is passed over gets a warning that says why. */
export async function alignSubtitles(
  file: string,
  cues: readonly TimedCue[],
  sources: TimeSources,
  options: ReferenceOptions & { section: string },
): Promise<SubtitleAlignment> {
  const share = (alignment?: SubtitleAlignment) => (alignment ? placedShare(cues, alignment.matches) : -1);
  const faults: string[] = [];
  const explain = (outcome: string) => faults.length && options.onWarning?.(`${file}: ${faults.join('; ')}${outcome}`);
  let best: SubtitleAlignment | undefined;

  for await (const { alignment, fault } of attempts(cues, sources, options)) {
    if (alignment && share(alignment) > 1 - MIN_GAIN) {
      explain(', so another track is used');
      return alignment;
    }
    if (fault) faults.push(fault);
    if (share(alignment) > share(best)) best = alignment;
  }
  if (sources.info.audio.length === 0) {
    explain('');
    if (best) return best;
  } else if (!best?.matches.length) explain(', so speech is tried');

  const activity = await sources.speech(options);
  options.onProgress?.({ label: 'Placing the lines' });
  const { verdict, matches } = alignToSpeech(cues, activity, { section: options.section });
  const spoken: SubtitleAlignment = { verdict: settled(verdict), method: 'speech', matches };
  // With nothing spoken, a reference's refusal is the better answer.
  if (!best?.matches.length) return best && verdict === 'no-speech' ? best : spoken;
  if (share(spoken) - share(best) < MIN_GAIN) {
    explain(', so another track is used');
    return best;
  }
  faults.push(`the reference places only ${Math.round(100 * share(best))}% of its lines`);
  explain(', so speech is used');
  return spoken;
}
