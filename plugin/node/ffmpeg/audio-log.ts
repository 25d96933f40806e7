import { primingOf } from './probe.ts';

const INPUT = /^\[info\] Input #0, (\S+), from /;
const HEADER = /^\[info\] {3}Duration: (?:(\d+):(\d+):([\d.]+)|N\/A)(?:, start: (-?[\d.]+))?/;
const CHUNK =
  /^(?:\[Parsed_ashowinfo[^\]]*\] \[info\] )?n:\d+ pts:(-?\d+|NOPTS) .* channels:(\d+) .* nb_samples:(\d+) /;
const AUDIO_STREAM = /^\[info\] +Stream #0:\d+\S*: Audio: /;
const END_OF_INPUT = /^\[info\] (?:Stream mapping:|Output #0)/;

/**
 * Reads the log of a decoding ffmpeg. Raw samples carry no times, so the `ashowinfo` filter logs each chunk's;
 * and the log's header gives what would otherwise cost a run of ffprobe.
 */
export class AudioLog {
  #counted?: (count: number) => void;
  #audioStreams = 0;
  /** Chunks that have been announced and not yet taken, with their media time. */
  readonly chunks: { time: number; samples: number; channels: number }[] = [];
  /** Settles with the number of the file's audio tracks, once the header has listed them. */
  readonly trackCount = new Promise<number>((resolve) => (this.#counted = resolve));
  duration: number | undefined;
  hasAudio = false;
  readonly #sampleRate: number;
  #container = '';
  /** ffmpeg moves the priming up to 0; this moves it back. See `inputArguments`. */
  #priming = 0;
  #nextPts = 0;

  constructor(sampleRate: number) {
    this.#sampleRate = sampleRate;
  }

  read(line: string): void {
    const chunk = CHUNK.exec(line);
    if (chunk) return this.#add(Number(chunk[1]), Number(chunk[2]), Number(chunk[3]));
    if (AUDIO_STREAM.test(line)) this.#audioStreams++;
    if (END_OF_INPUT.test(line)) this.#counted?.(this.#audioStreams);
    this.#container ||= INPUT.exec(line)?.[1] ?? '';
    const header = HEADER.exec(line);
    if (!header) return;
    const [hours, minutes, seconds, start] = header.slice(1).map(Number);
    this.duration = hours * 3600 + minutes * 60 + seconds || undefined;
    this.#priming = primingOf(this.#container, start || 0);
  }

  #add(pts: number, channels: number, samples: number): void {
    // Rounding moves a timestamp by a sample or so, and the engine would take that for a gap.
    const jumped = !this.hasAudio || Math.abs(pts - this.#nextPts) > 2;
    const first = jumped && !Number.isNaN(pts) ? pts : this.#nextPts;
    this.chunks.push({ time: first / this.#sampleRate - this.#priming, samples, channels });
    this.#nextPts = first + samples;
    this.hasAudio = true;
  }
}
