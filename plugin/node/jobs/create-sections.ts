import { basename } from 'node:path';
import { parseScript } from '../../core/subtitles/ass/parse.ts';
import { styleKey } from '../../core/subtitles/ass/styles.ts';
import { stemOf } from '../../core/util/file-names.ts';
import { DoukiError } from '../../core/util/errors.ts';
import type { FingerprinterOptions } from '../../core/fingerprint/fingerprinter.ts';
import { uniqueName } from '../../core/format/library-index.ts';
import type { Section, SubtitleTrack } from '../../core/format/types.ts';
import type { TimeRange } from '../../core/time/ranges.ts';
import { separateSongs } from '../../core/subtitles/detect-songs.ts';
import { cutScript } from '../../core/subtitles/retime.ts';
import { sectionSubtitles } from '../../core/subtitles/section-subtitles.ts';
import { linesOfSong, songsOf } from '../../core/subtitles/songs/song-lines.ts';
import { styleRanges } from '../../core/subtitles/style-ranges.ts';
import { extractFonts } from '../ffmpeg/extract.ts';
import { type MediaInfo, type MediaStream, probeMedia } from '../ffmpeg/probe.ts';
import { audioCandidates, reportTrack, type TrackChoice } from '../ffmpeg/tracks.ts';
import { shortfallOfFile } from '../files/file-source.ts';
import { type JobOptions, warnAbout } from '../job.ts';
import { UNKNOWN_LANGUAGE } from '../../core/util/language-tags.ts';
import { formatRange, formatTime } from '../time.ts';
import { fingerprintMedia } from './fingerprint-media.ts';
import { type FontOptions, loadSubsetter, readFonts, withInstalledFonts } from './read-fonts.ts';
import {
  countCues,
  readChosenTracks,
  type ReadTrack,
  readTracksOfFile,
  type SubtitleFile,
  type TrackOptions,
} from './read-tracks.ts';

export interface CreateOptions extends TrackOptions, FontOptions {
  /** Media time in seconds. By default the section is the whole file. */
  start?: number;
  end?: number;
  /** Make a section of each song that the subtitles show, in place of `start` and `end`. */
  detect?: boolean;
  /** By default the media's name. With `detect`, it goes before each song's: `NAME opening`. */
  name?: string;
  /** Subtitle files, timed against the media. */
  subtitles?: readonly SubtitleFile[];
  /** The media's own subtitle tracks to take. If neither this nor `subtitles` is given, one for each language. */
  subtitleTracks?: readonly TrackChoice[];
  /** The BCP 47 tag for subtitles that do not say their language. */
  language?: string;
  /** Keep only the lines in these styles. */
  styles?: readonly string[];
  /** Font files, or folders of them, to use beside those in the media and the scripts. */
  fonts?: readonly string[];
  /** By default the main one: the default track, unless it is a commentary or a description. */
  audioTrack?: TrackChoice;
  fingerprinter?: FingerprinterOptions;
}

/** Containers round their length, so an end that is past the audio's by less than this many seconds is no mistake. */
const END_TOLERANCE = 0.5;
/**
 * Seconds of audio kept before a song's first line and after its last. A match's edges are less sure than its
 * middle, and this keeps them away from the lines.
 */
const SONG_MARGIN = 1;

/** Fails if no line has any of the styles asked for. A season's command may name one that an episode lacks: that warns. */
function checkStyles(
  tracks: readonly ReadTrack[],
  styles: readonly string[],
  media: string,
  { onWarning }: JobOptions,
): void {
  if (styles.length === 0) return;
  const events = tracks.flatMap(({ track }) => parseScript(track.script).events).filter(({ comment }) => !comment);
  const used = new Map(events.map(({ style }) => [styleKey(style), style]));
  const missing = styles.filter((style) => !used.has(styleKey(style)));
  if (missing.length === 0) return;
  const offer = used.size > 0 ? `the styles are ${[...used.values()].join(', ')}` : 'there are no subtitles';
  const message = `no line has the style ${missing.join(' or ')}; ${offer}`;
  if (missing.length === styles.length) throw new DoukiError('invalid-argument', message, { url: media });
  onWarning?.(`${media}: ${message}`);
}

const tracksWereNamed = ({ subtitles, subtitleTracks }: CreateOptions) => Boolean(subtitles ?? subtitleTracks);

function checkRange({ start, end, detect, styles }: CreateOptions): void {
  if (detect && (start ?? end ?? styles) !== undefined) {
    throw new DoukiError('invalid-argument', 'detect finds the start, end and styles itself, so they cannot be given');
  }
  if (!((start ?? 0) >= 0)) throw new DoukiError('invalid-argument', 'the start must not be negative');
  if (!((end ?? Infinity) > (start ?? 0))) throw new DoukiError('invalid-argument', 'the end must be after the start');
}

/** Each track to cut the sections from, with the media's stream that it came from. */
async function readTracks(info: MediaInfo, options: CreateOptions) {
  const { subtitles = [], subtitleTracks = [], language, styles = [] } = options;
  const read: ReadTrack[] = [];
  for (const file of subtitles) {
    for (const track of await readTracksOfFile(file, { ...options, media: info.path })) read.push({ track });
  }
  read.push(...(await readChosenTracks(info, tracksWereNamed(options) ? subtitleTracks : undefined, options)));
  checkStyles(read, styles, info.path, options);
  const named = (track: SubtitleTrack) =>
    language && track.language === UNKNOWN_LANGUAGE ? { ...track, language } : track;
  return new Map<SubtitleTrack, MediaStream | undefined>(read.map(({ track, stream }) => [named(track), stream]));
}

/** A section to be made: its stretch of the media, and each track with the script and styles to cut it from. */
interface SectionPlan extends TimeRange {
  name: string;
  tracks: { track: SubtitleTrack; script?: string; styles?: readonly string[] }[];
}

function planSongs(
  { path: media, chapters }: MediaInfo,
  tracks: SubtitleTrack[],
  options: CreateOptions,
): SectionPlan[] {
  const searched = tracks.map((track) => {
    const { songs, separated: script = track.script } = separateSongs(track.script, { chapters });
    return { track, language: track.language, script, songs, styles: styleRanges(script) };
  });
  const isChosen = () => tracksWereNamed(options);
  const songs = songsOf(searched, isChosen);
  if (songs.length === 0) {
    const reason = tracks.length ? 'its subtitles show no song' : 'it has no subtitles to find the songs in';
    throw new DoukiError('no-match', `${reason}; give --start and --end instead of --detect`, { url: media });
  }
  const taken = new Set<string>();
  return songs.map((song) => {
    const name = uniqueName(options.name ? `${options.name} ${song.name}` : song.name, taken);
    taken.add(name);
    const parts = linesOfSong(song, searched, isChosen).map(({ track, styles }) => ({ ...track, styles }));
    for (const track of isChosen() ? tracks : []) {
      if (parts.some((part) => part.track === track)) continue;
      options.onWarning?.(`the ${track.language} track has no lyrics of "${name}", so it is left out of that section`);
    }
    return { name, start: Math.max(0, song.start - SONG_MARGIN), end: song.end + SONG_MARGIN, tracks: parts };
  });
}

function plansFor(info: MediaInfo, tracks: SubtitleTrack[], options: CreateOptions): SectionPlan[] {
  if (options.detect) return planSongs(info, tracks, options);
  const { start = 0, end = Infinity, name = stemOf(basename(info.path)), styles } = options;
  return [{ name, start, end, tracks: tracks.map((track) => ({ track, styles })) }];
}

/** The plan's tracks, timed from the section's start, without those that have no line in it. */
function cutTracks(plan: SectionPlan, range: TimeRange, options: CreateOptions) {
  const cut = plan.tracks.map(({ track, styles, script = track.script }) => ({
    ...track,
    whole: track,
    script: cutScript(script, range, { styles }),
  }));
  const kept = cut.filter(({ script }) => countCues(script) > 0);
  if (!tracksWereNamed(options)) {
    return kept.filter((track) => kept.find(({ language }) => language === track.language) === track);
  }
  const lack = `no line${options.styles ? ' of those styles' : ''} in ${formatRange(range.start, range.end)}`;
  if (cut.length > 0 && kept.length === 0) {
    const hint = 'they must be timed against the media, and "douki pack" takes those timed against the section';
    throw new DoukiError('invalid-subtitles', `the subtitles have ${lack}; ${hint}`);
  }
  for (const track of cut) if (!kept.includes(track)) options.onWarning?.(`the ${track.language} track has ${lack}`);
  return kept;
}

/** Makes sections from a video or audio file: one, or with `detect` one for each song. Nothing is written. */
export async function createSections(media: string, options: CreateOptions = {}): Promise<Section[]> {
  checkRange(options);
  const info = await probeMedia(media, options.signal);
  const [audio] = audioCandidates(info, options.audioTrack);
  const streams = await readTracks(info, options);
  const tracks = [...streams.keys()];
  const plans = plansFor(info, tracks, options);
  const fonts = [
    ...(await readFonts(options.fonts)),
    ...(tracks.length ? await extractFonts(info, options.signal) : []),
  ];

  // Named only now, so that a refusal above is all that is said.
  const audioTrack = reportTrack(info, 'audio', audio, options);
  const shortfall = await shortfallOfFile(media, options.signal);
  if (shortfall) options.onWarning?.(`${media}: ${shortfall}`);
  const results = await fingerprintMedia(media, plans, { ...options, audioTrack });
  if (results.every((result) => result instanceof DoukiError)) throw results[0];
  const subsetter = tracks.length > 0 ? await loadSubsetter() : undefined;

  const sections: Section[] = [];
  for (const [i, plan] of plans.entries()) {
    const { name, start } = plan;
    const result = results[i];
    if (result instanceof DoukiError) {
      options.onWarning?.(`${result.message}, so "${name}" is left out`);
      continue;
    }
    const end = start + result.duration;
    if (options.end !== undefined && options.end > end + END_TOLERANCE) {
      options.onWarning?.(`${media}: the audio ends at ${formatTime(end)}, so the section does too`);
    }
    const cut = cutTracks(plan, { start, end }, options).map(({ whole, ...track }) => {
      const stream = streams.get(whole);
      if (stream) reportTrack(info, 'subtitles', stream, options);
      return track;
    });
    const offered = await withInstalledFonts(fonts, cut, options);
    const { warnings, ...subtitles } = sectionSubtitles(cut, { fonts: offered, subsetter });
    warnAbout(name, warnings, options);
    sections.push({ name, source: { file: basename(media), start }, ...result, ...subtitles });
  }
  return sections;
}
