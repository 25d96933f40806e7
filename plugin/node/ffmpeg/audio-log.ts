import { primingOf } from './priming.ts';

const INPUT = /^\[info\] Input #0, (\S+), from /;
const HEADER = /^\[info\] {3}Duration: (?:(\d+):(\d+):([\d.]+)|N\/A)(?:, start: (-?[\d.]+))?/;
const CHUNK = /^(?:\[Parsed_ashowinfo[^\]]*\] \[info\] )?n:\d+ pts:(-?\d+|NOPTS) .* nb_samples:(\d+) /;

/**
 * Reads the log of a decoding ffmpeg. Raw samples carry no times, so the `ashowinfo` filter logs each chunk's;
 * and the log's header gives what would otherwise cost a run of ffprobe.
 */
export class AudioLog {
  /** Chunks that have been announced and not yet taken, with their media time. */
  readonly chunks: { time: number; samples: number }[] = [];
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
    if (chunk) return this.#add(Number(chunk[1]), Number(chunk[2]));
    this.#container ||= INPUT.exec(line)?.[1] ?? '';
    const header = HEADER.exec(line);
    if (!header) return;
    const [hours, minutes, seconds, start] = header.slice(1).map(Number);
    this.duration = hours * 3600 + minutes * 60 + seconds || undefined;
    this.#priming = primingOf(this.#container, start || 0);
  }

  #add(pts: number, samples: number): void {
    // Rounding moves a timestamp by a sample or so, and the engine would take that for a gap.
    const jumped = !this.hasAudio || Math.abs(pts - this.#nextPts) > 2;
    const first = jumped && !Number.isNaN(pts) ? pts : this.#nextPts;
    this.chunks.push({ time: first / this.#sampleRate - this.#priming, samples });
    this.#nextPts = first + samples;
    this.hasAudio = true;
  }
}
