// A subtitle file on its way through a sync: reading it for a video, and writing it as a plan says.
import type { Match } from '../match/types.ts';
import type { TimedCue } from '../speech/types.ts';
import { framesOf, USUAL_FRAME_RATE } from '../subtitles/formats/microdvd.ts';
import { rangeOf } from '../subtitles/karaoke.ts';
import { type OpenedFile, type OpenOptions, openSubtitles } from '../subtitles/open.ts';
import { plainCues } from '../subtitles/plain-cues.ts';
import { placingsFor, type RetimedFile, retimeOpened } from '../subtitles/retime-file.ts';
import {
  liftedClockOf,
  onRunningClock,
  readOnClock,
  type RunningClock,
  writtenCues,
} from '../subtitles/running-clock.ts';
import type { Warn } from '../subtitles/types.ts';
import { breakingAt } from './joins.ts';
import { isPlaced, leftOutLines, type Placed } from './places.ts';
import { planSync } from './plan-sync.ts';
import type { LeftOutLine, Reference, SyncOptions, SyncPlan, SyncSources } from './types.ts';

/** What a file that counts frames needs to know of its video. */
export interface VideoFacts {
  frameRate?: number;
  duration?: number;
}

/**
 * The file's clock, which is the section time of its plan, is that of its own times, run on where they start again.
 * `opened.script` and `opened.cues` are `clock.lift` seconds later than that, as a script has no times below zero.
 */
export interface SyncFile {
  opened: OpenedFile;
  clock: RunningClock;
  /** What it says, on the file's clock. */
  cues: TimedCue[];
  /** Everything that counts as a line, on the file's clock. In ASS that is each `Dialogue` event. */
  lines: TimedCue[];
  /** How many more it has, whose times cannot be read. */
  unreadable: number;
  /** For a file that counts frames, how many a second it was read at. */
  frameRate?: number;
  /** Whether a player would take its times as they were read. */
  isAsWritten: boolean;
}

/** The video's rate, unless the file's length shows that it counts film's frames, which the video doubles or drops. */
function likelierRate(lastFrame: number, { frameRate, duration }: VideoFacts): number | undefined {
  if (!frameRate || !duration || Math.abs(Math.log(frameRate / USUAL_FRAME_RATE)) < Math.log(1.5)) return frameRate;
  const misfit = (rate: number) => Math.abs(Math.log(lastFrame / rate / duration));
  return misfit(frameRate) <= misfit(USUAL_FRAME_RATE) ? frameRate : undefined;
}

/** The rate to read MicroDVD at, unless it can only be assumed, and whether a player would read it at that too. */
function frameRateOf(text: string, video: VideoFacts, given?: number): { rate?: number; isAsPlayed: boolean } {
  const { rate: stated, last } = framesOf(text);
  const rate = given ?? stated ?? likelierRate(last, video);
  const played = stated ?? video.frameRate ?? USUAL_FRAME_RATE;
  return { rate, isAsPlayed: Math.abs((rate ?? USUAL_FRAME_RATE) - played) < 0.001 };
}

export async function openSyncFile(
  bytes: Uint8Array,
  { video = {}, ...options }: OpenOptions & { video?: VideoFacts } = {},
): Promise<SyncFile> {
  let read: Omit<ReturnType<typeof readOnClock>, 'content'> = { clock: liftedClockOf([]) };
  let frames: ReturnType<typeof frameRateOf> | undefined;
  let skipped = 0;
  const opened = await openSubtitles(bytes, {
    ...options,
    readerFor: (format) => (text, warn, given) => {
      if (format.name === 'microdvd') frames = frameRateOf(text, video, given.frameRate);
      const counting: Warn = (message, line) => {
        if (message.startsWith('skipped a cue')) skipped++;
        warn(message, line);
      };
      const { content, ...rest } = readOnClock(format, [text, counting, { frameRate: frames?.rate }]);
      read = rest;
      return content;
    },
  });

  const { clock, written } = read;
  const lowered = ({ start, end, text }: TimedCue) => ({ start: start - clock.lift, end: end - clock.lift, text });
  // A reader of plain cues skips one that ends before it starts, yet it is a line, and is moved with the rest.
  const backwards = opened.cues && written?.filter(({ start, end }) => end < start).length;
  return {
    ...{ opened, clock },
    cues: (opened.cues ?? plainCues(opened.script)).map(lowered),
    lines: (written ?? opened.cues ?? writtenCues(opened.script, 'ass') ?? []).map(lowered),
    unreadable: skipped - (backwards ?? 0),
    frameRate: frames && (frames.rate ?? USUAL_FRAME_RATE),
    isAsWritten: (frames?.isAsPlayed ?? true) && clock.seams.length === 0,
  };
}

/** As `planSync`. A file that is in time only as we read it still has to be written anew. */
export async function planFile<Named extends Reference>(
  file: SyncFile,
  sources: SyncSources<Named>,
  options?: SyncOptions,
): Promise<SyncPlan<Named>> {
  const plan = await planSync(file.cues, sources, options);
  if (file.isAsWritten || !isPlaced(plan)) return plan;
  const joins = file.clock.seams.map(({ index }) => ({
    start: rangeOf(file.lines.slice(0, index)).end,
    end: rangeOf(file.lines.slice(index)).start,
  }));
  return {
    ...plan,
    verdict: 'fits',
    matches: plan.method === 'fingerprints' ? plan.matches : breakingAt(joins, plan.matches),
  };
}

/** The matches for a script of the file, which is `seconds` later than its clock. */
export const lifted = (matches: readonly Match[], seconds: number): Match[] =>
  matches.map((match) => ({ ...match, sectionStart: match.sectionStart + seconds }));

export interface SyncedFile extends Pick<RetimedFile, 'data' | 'format' | 'encoding' | 'cues'> {
  leftOut: LeftOutLine[];
}

/** The file with its times changed by the matches, in its own format if that can be written. `duration` is the media's. */
export function retimeSyncFile(
  { opened, clock, lines }: SyncFile,
  matches: readonly Match[],
  duration?: number,
): SyncedFile {
  const onScript = lifted(matches, clock.lift);
  const asRead = (text: string) => onRunningClock(text, opened.format, clock);
  const { data, format, encoding, cues } = retimeOpened(opened, onScript, asRead);
  const used = lifted(placingsFor(opened, onScript), -clock.lift);
  return { data, format, encoding, cues, leftOut: leftOutLines(lines, { verdict: 'fits', matches: used }, duration) };
}

/** The file as a plan leaves it: byte for byte if it is in time. */
export function applyPlan(file: SyncFile, { verdict, matches }: Placed, duration?: number): SyncedFile {
  const { bytes, format, encoding } = file.opened;
  return verdict === 'in-time'
    ? { data: bytes, format, encoding, leftOut: [] }
    : retimeSyncFile(file, matches, duration);
}
