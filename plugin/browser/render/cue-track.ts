import type { Match } from '../../core/match/types.ts';
import { linesTakenByVideojs, ourTracks } from './obstacles.ts';
import type { Cue } from './types.ts';

/**
 * Seconds around the playhead whose cues are in the track. Chosen, not measured: a whole film's would be a long task.
 */
const WINDOW = 60;
/** Seconds that a revised match must move a cue by: one unit of ASS time. Less makes cues blink for no visible gain. */
const TOLERANCE = 0.01;

/** Shows plain lines through the browser's own caption display, which reaches where a canvas cannot. */
export class CueTrack {
  readonly #video: HTMLVideoElement;
  /** A `<track>` element can be taken away again, unlike a track from `addTextTrack`. */
  readonly #element: HTMLTrackElement;
  readonly #onError: (error: unknown) => void;
  readonly #listening = new AbortController();
  #added = new Map<string, VTTCue>();
  #matches: readonly Match[] = [];
  #cues: ReadonlyMap<string, readonly Cue[]> = new Map();

  constructor(video: HTMLVideoElement, onError: (error: unknown) => void) {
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
    video.append(this.#element);
    this.#element.track.mode = 'showing';
  }

  /** Replaces what is shown. `cues` is by section name. */
  show(matches: readonly Match[], cues: ReadonlyMap<string, readonly Cue[]>, language: string | null): void {
    this.#matches = matches;
    this.#cues = cues;
    this.#element.srclang = language ?? 'und';
    this.#refresh();
  }

  dispose(): void {
    this.#listening.abort();
    this.#element.track.mode = 'disabled';
    this.#element.remove();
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
    const linesTaken = linesTakenByVideojs(this.#video);
    const wanted = new Map<string, VTTCue>();
    for (const [key, { start, end, text, top }] of this.#cuesNear(this.#video.currentTime)) {
      // A cue is replaced, never retimed: Firefox leaves an active cue on screen when its times move off the playhead.
      const added = this.#added.get(key);
      const cue = added && hasTimes(added, start, end) ? added : new VTTCue(start, end, text);
      const bottomLine = linesTaken ? -linesTaken - text.split('\n').length : 'auto';
      const line = top ? 0 : bottomLine;
      if (cue.line !== line) cue.line = line;
      wanted.set(key, cue);
    }
    const present = new Set(track.cues ?? []);
    for (const [key, cue] of this.#added) if (wanted.get(key) !== cue && present.has(cue)) track.removeCue(cue);
    for (const cue of wanted.values()) if (!present.has(cue)) track.addCue(cue);
    this.#added = wanted;
  }

  /** The cues in media time, clipped to their matches, each under a key that outlasts a revision of its match. */
  *#cuesNear(time: number): Generator<[string, Cue]> {
    for (const [matchIndex, match] of this.#matches.entries()) {
      const toMediaTime = (sectionTime: number) => match.start + (sectionTime - match.sectionStart) / match.rate;
      for (const cue of this.#cues.get(match.section) ?? []) {
        const start = Math.max(match.start, toMediaTime(cue.start));
        const end = Math.min(match.end, toMediaTime(cue.end));
        if (start >= end || end < time - WINDOW || start > time + WINDOW) continue;
        yield [`${matchIndex} ${cue.start} ${cue.text}`, { ...cue, start, end }];
      }
    }
  }
}

function hasTimes(cue: VTTCue, start: number, end: number): boolean {
  return Math.abs(cue.startTime - start) <= TOLERANCE && Math.abs(cue.endTime - end) <= TOLERANCE;
}
