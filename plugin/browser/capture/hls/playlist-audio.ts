import { TICKS_PER_SECOND, WRAP_TICKS } from '../../../core/containers/mpeg-ts/packet.ts';
import type { Frame } from '../../../core/containers/types.ts';
import { isChromium, isGStreamer } from '../browser.ts';
import type { AudioFile } from '../file/containers.ts';
import type { EnabledTrack } from '../file/enabled-track.ts';
import { refusal } from '../file/request.ts';
import { Downloader, type Get } from './download.ts';
import { choosePlaylists, parsePlaylist, type Segment, segmentsOf } from './playlist.ts';
import { readSegment, type SegmentContents } from './segment.ts';

const WRAP_SECONDS = WRAP_TICKS / TICKS_PER_SECOND;
/** Segments whose audio is kept: a read often begins in the one before, and the clock's has been read first. */
const KEPT_SEGMENTS = 3;
/**
 * Seconds by which a segment's audio may lie from where the playlist has it. Chosen, not measured: durations rounded to
 * whole seconds drift by less, and timestamps that start again with no discontinuity tag are soon off by more.
 */
const MAX_DRIFT = 30;

/** Opens the audio of the HLS playlist that `response` holds, on the clock of an element that plays it natively. */
export async function openPlaylist(
  response: Response,
  url: string,
  get: Get,
  signal: AbortSignal,
  playing: EnabledTrack,
): Promise<AudioFile | 'no-audio'> {
  const downloader = new Downloader(get, signal);
  // A playlist that only its content type gave away was asked for in part.
  const root =
    response.status === 206
      ? await downloader.playlist(url)
      : parsePlaylist(await response.text(), response.url || url);
  const load = async (url: string) => segmentsOf(url === root.url ? root : await downloader.playlist(url, root));
  const urls = choosePlaylists(root, playing);
  const audio = await load(urls.audio);
  const file = new PlaylistAudio(downloader, audio, urls.video === urls.audio ? audio : await load(urls.video));
  return (await file.probe()) ? file : 'no-audio';
}

/** The timestamp that the browser puts where the playlist has this segment, the first after a discontinuity. */
function originOf({ frames, videoStart, clockStart }: SegmentContents): number {
  if (isGStreamer() && clockStart !== undefined) return clockStart;
  return videoStart ?? frames[0]?.time ?? 0;
}

class PlaylistAudio implements AudioFile {
  readonly startTime = 0;
  movesAtSeeks = false;
  readonly #kept = new Map<Segment, SegmentContents>();
  /** For each timeline, the seconds to add to its timestamps. */
  readonly #offsets = new Map<number, number>();
  /** The segment in which the previous read ended, so that reads which follow on need no search. */
  #resume?: { time: number; index: number };
  readonly #downloader: Downloader;
  readonly #audio: Segment[];
  readonly #video: Segment[];

  constructor(downloader: Downloader, audio: Segment[], video: Segment[]) {
    this.#downloader = downloader;
    this.#audio = audio;
    this.#video = video;
  }

  /** Reads the first segment, and says whether there is audio. A silent ad or logo before a discontinuity is no "no". */
  async probe(): Promise<boolean> {
    const [first] = this.#audio;
    const { frames, videoStart } = await this.#contentsOf(first);
    // At a seek outside its buffer, Chromium moves the segment's first frame, often of audio, to the playlist's time.
    this.movesAtSeeks = isChromium() && videoStart !== undefined;
    return frames.length > 0 || this.#audio.at(-1)?.timeline !== first.timeline;
  }

  async read(start: number, end: number): Promise<{ frames: Frame[]; last: boolean }> {
    const frames: Frame[] = [];
    let index = this.#resume?.time === start ? this.#resume.index : await this.#find(start);
    for (; index < this.#audio.length; index++) {
      const placed = await this.#framesOf(this.#audio[index]);
      frames.push(...placed.filter(({ time }) => start <= time && time < end));
      if ((placed.at(-1)?.time ?? this.#audio[index].start) >= end) break;
    }
    this.#resume = { time: end, index };
    return { frames, last: index === this.#audio.length };
  }

  /** The index of a segment whose audio begins at or before `time`. */
  async #find(time: number): Promise<number> {
    let index = this.#audio.filter(({ start }) => start <= time).length - 1;
    while (index > 0 && (await this.#framesOf(this.#audio[index]))[0]?.time > time) index--;
    return Math.max(0, index);
  }

  async #framesOf(segment: Segment): Promise<Frame[]> {
    let offset = await this.#offsetOf(segment.timeline);
    const { frames } = await this.#contentsOf(segment);
    if (!frames.length) return [];
    offset += WRAP_SECONDS * Math.round((segment.start - frames[0].time - offset) / WRAP_SECONDS);
    if (Math.abs(frames[0].time + offset - segment.start) > MAX_DRIFT) {
      throw refusal('The timestamps of an HLS segment are far from its place in the playlist.');
    }
    return frames.map((frame) => ({ ...frame, time: frame.time + offset }));
  }

  async #offsetOf(timeline: number): Promise<number> {
    let offset = this.#offsets.get(timeline);
    if (offset === undefined) {
      const first = this.#video.find((segment) => segment.timeline === timeline);
      if (!first) throw refusal('The audio and video playlists of the HLS stream differ in their discontinuities.');
      this.#offsets.set(timeline, (offset = first.start - originOf(await this.#contentsOf(first))));
    }
    return offset;
  }

  async #contentsOf(segment: Segment): Promise<SegmentContents> {
    const downloader = this.#downloader;
    const kept = this.#kept;
    let contents = kept.get(segment);
    if (!contents) {
      const init = segment.init && (await downloader.shared(segment.init));
      kept.set(segment, (contents = await readSegment(await downloader.bytes(segment), init)));
      for (const oldest of [...kept.keys()].slice(0, -KEPT_SEGMENTS)) kept.delete(oldest);
    }
    return contents;
  }
}
