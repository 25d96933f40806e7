import type { Match } from '../../core/match/types.ts';
import { overlapOf } from '../../core/time/ranges.ts';
import { mediaRangeOf } from '../../core/time/time-map.ts';
import { linesTaken, ourTracks, siteTracks } from './obstacles.ts';
import { addStyleSheet } from './style-sheet.ts';
import type { Avoid, TrackCue } from './types.ts';

/**
 * Seconds around the playhead whose cues are in the track. Chosen, not measured: a whole film's would be a long task.
 */
const WINDOW = 60;
/** Seconds that a revised match must move a cue by: one unit of ASS time. Less makes cues blink for no visible gain. */
const TOLERANCE = 0.01;

/** How often a paused video's controls are looked for. It matches the longest gap between `timeupdate`s in playback. */
const PAUSED_REFRESH_MS = 250;

/**
 * Undoes what players' style sheets do to the caption display of Blink and WebKit. Plyr hides it. video.js raises it on
 * every video of the page, which pushes top lines out of the picture; the site's own captions keep that lift.
 */
const STYLES = `
.plyr video:has(> track[data-douki])::-webkit-media-text-track-container { display: block }
video:has(> track[data-douki=alone])::-webkit-media-text-track-display { transform: none !important }`;
/** The lines by which video.js raises captions: 3em. */
const VIDEOJS_LIFT = 3;

/** The most cues in a stack: those nearest its edge. Chosen to fit half a picture; a browser drops a cue that is too tall. */
const MAX_STACKED = 6;

/**
 * Joins the cues that share an edge and a moment into one, with their rows in the script's order. Given several, a
 * browser stacks them by their times, and so puts a translation above its song as often as not.
 */
function stackCues(cues: readonly TrackCue[]): TrackCue[] {
  return [true, false].flatMap((top) => {
    const waiting = cues.filter((cue) => cue.top === top).sort((a, b) => a.start - b.start);
    const times = [...new Set(waiting.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
    let shown: TrackCue[] = [];
    return times.slice(1).flatMap((end, index) => {
      const start = times[index];
      shown = shown.filter((cue) => cue.end > start);
      while (waiting[0]?.start <= start) shown.push(...waiting.splice(0, 1));
      // The sort is stable, so of two lines with one margin the earlier is nearer the edge, as in libass.
      const rows = shown.sort((a, b) => (top ? a.depth - b.depth : b.depth - a.depth)).slice(0, MAX_STACKED);
      const text = (top ? rows : rows.reverse()).map((cue) => cue.text).join('\n');
      return rows.length > 0 ? { ...rows[0], start, end, text } : [];
    });
  });
}

/** Shows plain lines through the browser's own caption display, which reaches where a canvas cannot. */
export class CueTrack {
  readonly #video: HTMLVideoElement;
  /** A `<track>` element can be taken away again, unlike a track from `addTextTrack`. */
  readonly #element: HTMLTrackElement;
  readonly #onError: (error: unknown) => void;
  readonly #listening = new AbortController();
  readonly #avoid: Avoid;
  readonly #removeStyles?: () => void;
  readonly #timer: ReturnType<typeof setInterval>;
  #added: VTTCue[] = [];
  #matches: readonly Match[] = [];
  #cues: ReadonlyMap<string, readonly TrackCue[]> = new Map();

  constructor(video: HTMLVideoElement, onError: (error: unknown) => void, avoid: Avoid = []) {
    this.#avoid = avoid;
    this.#video = video;
    this.#onError = onError;
    this.#element = video.ownerDocument.createElement('track');
    // Without a source, Safari drops the cues. Where a policy forbids this one, the cues show all the same.
    Object.assign(this.#element, { kind: 'subtitles', label: 'Douki', src: 'data:text/vtt,WEBVTT' });
    ourTracks.add(this.#element.track);

    const options = { signal: this.#listening.signal };
    // Loading empties the track.
    for (const type of ['load', 'error']) this.#element.addEventListener(type, this.#refresh, options);
    for (const type of ['timeupdate', 'seeking']) video.addEventListener(type, this.#refresh, options);
    if (navigator.userAgent.includes('AppleWebKit')) this.#removeStyles = addStyleSheet(video, STYLES);
    video.append(this.#element);
    this.#element.track.mode = 'showing';
    this.#timer = setInterval(() => video.paused && this.#refresh(), PAUSED_REFRESH_MS);
  }

  /** Replaces what is shown. `cues` is by section name. */
  show(matches: readonly Match[], cues: ReadonlyMap<string, readonly TrackCue[]>, language: string | null): void {
    this.#matches = matches;
    this.#cues = cues;
    this.#element.srclang = language ?? 'und';
    this.#refresh();
  }

  dispose(): void {
    this.#listening.abort();
    clearInterval(this.#timer);
    this.#element.track.mode = 'disabled';
    this.#element.remove();
    this.#removeStyles?.();
  }

  readonly #refresh = (): void => {
    try {
      this.#syncCues();
    } catch (error) {
      this.#onError(error);
    }
  };

  #syncCues(): void {
    const { track } = this.#element;
    const taken = linesTaken(this.#video, this.#avoid);
    const company = siteTracks(this.#video).length > 0 ? 'shared' : 'alone';
    if (this.#element.dataset.douki !== company) this.#element.dataset.douki = company;
    const topLine = taken.top + (company === 'shared' ? VIDEOJS_LIFT : 0);
    const present = new Set(track.cues ?? []);
    const spare = new Set(this.#added);
    const byText = new Map<string, VTTCue[]>();
    for (const cue of spare) byText.set(cue.text, [...(byText.get(cue.text) ?? []), cue]);
    this.#added = stackCues([...this.#cuesNear(this.#video.currentTime)]).map(({ start, end, text, top }) => {
      // A cue is replaced, never retimed: Firefox leaves an active cue on screen when its times move off the playhead.
      const cue =
        byText.get(text)?.find((one) => spare.has(one) && hasTimes(one, start, end)) ?? new VTTCue(start, end, text);
      spare.delete(cue);
      const bottomLine = taken.bottom ? -taken.bottom - text.split('\n').length : 'auto';
      const line = top ? topLine : bottomLine;
      if (cue.line !== line) cue.line = line;
      return cue;
    });
    for (const cue of spare) if (present.has(cue)) track.removeCue(cue);
    for (const cue of this.#added) if (!present.has(cue)) track.addCue(cue);
  }

  /** The cues in media time, clipped to their matches. */
  *#cuesNear(time: number): Generator<TrackCue> {
    for (const match of this.#matches) {
      for (const cue of this.#cues.get(match.section) ?? []) {
        const { start, end } = overlapOf(match, mediaRangeOf(match, cue));
        if (start < end && end >= time - WINDOW && start <= time + WINDOW) yield { ...cue, start, end };
      }
    }
  }
}

function hasTimes(cue: VTTCue, start: number, end: number): boolean {
  return Math.abs(cue.startTime - start) <= TOLERANCE && Math.abs(cue.endTime - end) <= TOLERANCE;
}
