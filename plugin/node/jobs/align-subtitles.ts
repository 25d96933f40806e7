// Gives core's choice of what to time a subtitle file by its sources, from files and ffmpeg, and words its reasons.
import type { Match } from '../../core/match/types.ts';
import { plainCues } from '../../core/subtitles/plain-cues.ts';
import { likeliestReferences } from '../../core/sync/by-cues.ts';
import { planFile, type SyncFile } from '../../core/sync/sync-file.ts';
import type { CueReference, MediaReference, Reference, ReferenceFault } from '../../core/sync/types.ts';
import type { SyncPlan, SyncReason } from '../../core/sync/types.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { audioCandidates, chooseAudio, noAudioError, reportTrack, type TrackChoice } from '../ffmpeg/tracks.ts';
import { MEDIA_NAME } from '../files/names.ts';
import { fingerprintMedia } from './fingerprint-media.ts';
import { type MatchOptions, matchWhileLoading } from './match-media.ts';
import { type MediaTrack, readTrackFile, type TrackOptions } from './read-tracks.ts';
import { probeWholeMedia, type TimeSources } from './time-sources.ts';

export interface ReferenceOptions extends MatchOptions, TrackOptions {
  /** A subtitle file that is in time with the media, or the video or audio that the file to sync was timed against. */
  reference?: string;
  /** The media's subtitle track to go by. By default the likeliest that fits and is in time with the speech. */
  referenceTrack?: TrackChoice;
  /** Whether the media's own subtitle tracks may be gone by. Default true. */
  embedded?: boolean;
  /** How fast the media runs against the file, such as 25 / 23.976. By default it is searched for. */
  speed?: number;
  /** False for one offset throughout, with no break or cut. Default true. */
  splits?: boolean;
  /** Seconds to add to each time, once it is divided by `speed`. With this, nothing is searched for. */
  offset?: number;
}

/** How a subtitle file was timed, and what came of it. */
export interface SubtitleAlignment {
  /** Unless it is `fits` or `in-time`, there are no matches. */
  verdict: 'fits' | 'in-time' | 'unsure' | 'does-not-fit' | 'too-few-lines' | 'no-speech';
  /** `sibling` is another file of the same run, and `hand` the `offset` option. */
  method: 'speech' | 'track' | 'fingerprints' | 'sibling' | 'hand';
  /** The file that was gone by, or the number of the media's subtitle track. */
  reference?: string | number;
  /** The number of the audio track that was gone by, unless subtitles were. */
  audioTrack?: number;
  /** Their section time is the file's own. */
  matches: Match[];
  /** With the verdict `unsure`, the likeliest `offset` and `speed`. Give them as options to apply them. */
  guess?: { offset: number; speed: number };
}

/** A reference, with its path or the number of its track. */
export type NamedReference = Reference & { name: string | number };

type Options = ReferenceOptions & { section: string };

async function mediaReference(path: string, { info }: TimeSources, options: Options): Promise<MediaReference> {
  if (options.speed !== undefined) {
    throw new DoukiError('invalid-argument', 'its fingerprints give the exact speed, so give none', { url: path });
  }
  const theirs = chooseAudio(await probeWholeMedia(path, options.signal), { onTrack: options.onTrack });
  const [heard] = await fingerprintMedia(path, [{ start: 0, end: Infinity }], { ...options, audioTrack: theirs });
  if (heard instanceof DoukiError) throw heard;
  const section = { name: options.section, ...heard, tracks: [], fonts: [] };
  const listed = { ...section, location: path, languages: [], read: async () => section };
  const library = { sections: [listed], errors: [] };
  return { duration: heard.duration, ...(await matchWhileLoading(info.path, () => library, options, info)) };
}

const trackReference = ({ info }: TimeSources, { script, stream }: MediaTrack) => ({
  name: info.subtitles.indexOf(stream),
  cues: plainCues(script),
});

async function namedReference(
  sources: TimeSources,
  options: Options,
): Promise<(NamedReference & (CueReference | MediaReference)) | undefined> {
  const { reference: name, referenceTrack } = options;
  if (name !== undefined && MEDIA_NAME.test(name)) return { name, ...(await mediaReference(name, sources, options)) };
  if (name !== undefined) return { name, cues: plainCues((await readTrackFile({ file: name }, options)).script) };
  const track = referenceTrack !== undefined && (await sources.tracks(referenceTrack, options)).at(0);
  return track ? trackReference(sources, track) : undefined;
}

const nameOf = ({ name }: NamedReference) => (typeof name === 'number' ? `subtitle track ${name}` : name);

function describeFault(reference: NamedReference, fault: ReferenceFault, media: string, late = 0): string {
  const name = nameOf(reference);
  if (!('cues' in reference)) return `too little of ${name} is heard in ${media}`;
  return {
    copy: `${name} has the very same times`,
    sparse: `${name} has too few lines to go by (${reference.cues.length})`,
    short: `${name} covers only a part of it`,
    'no-fit': `it does not fit ${name}`,
    'out-of-time': `${name} is itself ${Math.abs(late).toFixed(1)} s ${late > 0 ? 'late' : 'early'} for the speech`,
  }[fault];
}

function warningsOf(file: string, media: string, plan: SyncPlan<NamedReference>): string[] {
  const { reasons, method, audioTrack, matches } = plan;
  const passed = reasons
    .filter((reason) => reason.kind === 'passed-over')
    .sort((a, b) => Number(a.reference.name) - Number(b.reference.name))
    .map(({ reference, fault, late }) => describeFault(reference, fault, media, late));
  const wasHeard = method === 'speech' && audioTrack !== undefined;
  const instead = wasHeard ? ', so speech is tried' : matches.length > 0 ? ', so another track is used' : '';
  const describe = (reason: SyncReason<NamedReference>) => {
    if (reason.kind === 'audio-failed')
      return `${reason.error.message}, so audio track ${reason.audioTrack} is passed over`;
    if (reason.kind === 'unchecked') return `${file}: no speech bears out that ${nameOf(reason.reference)} is in time`;
    if (reason.kind !== 'weak') return [];
    return `${file}: ${describeFault(reason.reference, reason.fault, media)}, so a break may have been missed`;
  };
  return [...(passed.length > 0 ? [`${file}: ${passed.join('; ')}${instead}`] : []), ...reasons.flatMap(describe)];
}

/** Places the subtitles of the file at `path`, says which of the media's tracks it went by, and warns of the rest. */
export async function alignSubtitles(
  path: string,
  file: SyncFile,
  sources: TimeSources,
  options: Options,
): Promise<SyncPlan<NamedReference>> {
  const { info, siblings } = sources;
  const { section, speed, splits, offset, embedded = true, referenceTrack } = options;
  const hasAudio = info.audio.length > 0;
  const tracks = async () =>
    likeliestReferences(await sources.tracks(undefined, options)).map((track) => trackReference(sources, track));
  const plan = await planFile<NamedReference>(
    file,
    {
      duration: info.duration,
      named: offset === undefined ? await namedReference(sources, options) : undefined,
      tracks: embedded && referenceTrack === undefined ? tracks : undefined,
      siblings,
      audio: hasAudio
        ? {
            tracks: info.audio,
            order: audioCandidates(info, options.audioTrack).map((stream) => info.audio.indexOf(stream)),
            speech: (track, stretches) => sources.speech(track, options, stretches),
          }
        : undefined,
    },
    { section, speed, splits, offset },
  );
  const { method, reference, audioTrack, matches } = plan;
  // A video with no sound is no surprise to its owner.
  const reasons = plan.reasons.filter(({ kind }) => hasAudio || kind !== 'unchecked');
  for (const warning of warningsOf(path, info.path, { ...plan, reasons })) options.onWarning?.(warning);
  if (method === 'speech' && !hasAudio) throw noAudioError(info.path);
  if (matches.length === 0) return plan;
  if (typeof reference?.name === 'number') reportTrack(info, 'subtitles', info.subtitles[reference.name], options);
  if (method === 'speech' && audioTrack !== undefined) reportTrack(info, 'audio', info.audio[audioTrack], options);
  if (method !== 'sibling') siblings.push({ name: path, cues: file.cues, placed: plan });
  return plan;
}
