// Puts chunks of one sample rate and tempo back together, whatever their size and order. Once a run of samples is
// analysed only its two ends are kept, for the frames that straddle a seam with audio yet to come.
import type { FrameAnalyser } from './frame-analyser.ts';
import { firstWhere, type Range, type RangeSet } from '../time/ranges.ts';

/**
 * Containers round their timestamps. A chunk this many seconds off the end of the last one continues it. It is a few of
 * Matroska's 1 ms ticks.
 */
export const JITTER = 0.005;
/** Floats held for seams that may never close: 32 MB, or three minutes of 48 kHz audio in fragments. The oldest go first. */
const MAX_HELD = 1 << 23;

/** A run of mono samples that waits to be analysed. Positions count samples from media time 0. */
class SampleRun implements Range {
  end: number;
  private buffer: Float32Array;

  constructor(
    public start: number,
    samples: Float32Array = new Float32Array(),
  ) {
    this.buffer = samples;
    this.end = start + samples.length;
  }

  view(start = this.start, end = this.end): Float32Array {
    return this.buffer.subarray(start - this.start, end - this.start);
  }

  /** Samples [start, end), to be written to. The run grows to hold them, with silence in any gap before them. */
  reserve(start: number, end: number): Float32Array {
    if (end - this.start > this.buffer.length) {
      const grown = new Float32Array(Math.max(end - this.start, 2 * (this.end - this.start)));
      grown.set(this.view());
      this.buffer = grown;
    }
    if (start > this.end) this.view(this.end, start).fill(0);
    this.end = Math.max(this.end, end);
    return this.view(start, end);
  }

  /** Drops the samples before `start`, and keeps the room for those to come. */
  dropBefore(start: number): void {
    this.buffer.copyWithin(0, start - this.start, this.end - this.start);
    this.start = start;
  }

  /** Floats of memory held. */
  get size(): number {
    return this.buffer.length;
  }
}

export class Assembler<Batch> {
  /** In order of position. */
  private readonly runs: SampleRun[] = [];
  /** The same runs, oldest first, each with whether it has samples that were not looked at. */
  private readonly hasNewSamples = new Map<SampleRun, boolean>();
  private readonly jitter: number;
  private last = { end: NaN, length: 0 };
  private pushedSinceTrim = 0;

  /** `analysed` holds the frames that need no analysis, and gains those that `receive` is given. */
  constructor(
    readonly analyser: FrameAnalyser<Batch>,
    private readonly analysed: RangeSet,
    private readonly receive: (batch: Batch) => void,
  ) {
    this.jitter = Math.ceil(JITTER * analyser.sampleRate);
  }

  push(channels: readonly Float32Array[], time: number): void {
    const { analyser, last } = this;
    const length = channels[0].length;
    const stated = Math.round((time * analyser.sampleRate) / analyser.tempo);
    const continues = Math.abs(stated - last.end) <= Math.min(this.jitter, length / 2, last.length / 2);
    const start = continues ? last.end : stated;
    this.last = { end: start + length, length };

    const full = analyser.samplesFor(0, analyser.capacity);
    const fullLength = full.end - full.start - this.jitter;
    for (let done = 0; done < length;) {
      const run = this.runAt(start + done);
      const count = Math.min(length - done, Math.max(this.jitter, run.start + fullLength - start - done));
      analyser.kernel.downmix(channels, done, run.reserve(start + done, start + done + count));
      done += count;
      this.mergeFollowing(run, 0);
      if (run.end - run.start >= fullLength) this.analyse(run);
    }
    this.pushedSinceTrim += length;
    if (this.pushedSinceTrim > MAX_HELD / 8) this.trim();
  }

  /** Analyses every frame that can be, without waiting for a full batch. */
  drain(): void {
    const { runs, hasNewSamples } = this;
    for (let i = 0; i < runs.length; i++) this.mergeFollowing(runs[i], this.jitter);
    for (const run of runs.filter((each) => hasNewSamples.get(each))) this.analyse(run);
  }

  /** Drops the samples that reach into a range of media time. */
  forget(start: number, end: number): void {
    const perSecond = this.analyser.sampleRate / this.analyser.tempo;
    const inside = this.runs.filter((run) => run.end > start * perSecond && run.start < end * perSecond);
    for (const run of inside) this.drop(run);
  }

  /** The run that holds or ends at `position`, or else a new one. */
  private runAt(position: number): SampleRun {
    const { runs } = this;
    const next = firstWhere(runs.length, (i) => runs[i].start > position);
    const run = next > 0 && runs[next - 1].end >= position ? runs[next - 1] : this.insert(new SampleRun(position));
    this.hasNewSamples.delete(run);
    this.hasNewSamples.set(run, true);
    return run;
  }

  private indexAfter(run: SampleRun): number {
    return firstWhere(this.runs.length, (i) => this.runs[i].start > run.start);
  }

  private insert(run: SampleRun): SampleRun {
    this.runs.splice(this.indexAfter(run), 0, run);
    this.hasNewSamples.set(run, false);
    return run;
  }

  private drop(run: SampleRun): void {
    this.runs.splice(this.indexAfter(run) - 1, 1);
    this.hasNewSamples.delete(run);
  }

  private mergeFollowing(run: SampleRun, gap: number): void {
    for (let next; (next = this.runs[this.indexAfter(run)]) && next.start <= run.end + gap;) {
      const from = Math.max(next.start, run.end);
      if (from < next.end) run.reserve(from, next.end).set(next.view(from));
      this.drop(next);
      this.hasNewSamples.set(run, true);
    }
  }

  private analyse(run: SampleRun): void {
    const { analyser, analysed } = this;
    const frames = analyser.framesIn(run);
    this.hasNewSamples.set(run, false);
    for (const gap of analysed.missing(frames.start, frames.end)) {
      for (let from = gap.start; from < gap.end; from += analyser.capacity) {
        const to = Math.min(gap.end, from + analyser.capacity);
        const { start, end } = analyser.samplesFor(from, to);
        analysed.add(from, to);
        this.receive(analyser.analyse(from, to, run.view(start, end)));
      }
    }
    const headEnd = analyser.samplesFor(frames.start - 1, frames.start).end;
    const tailStart = analyser.samplesFor(frames.end, frames.end + 1).start;
    const headIsNeeded = !analysed.around(frames.start - 1);
    if (tailStart <= (headIsNeeded ? headEnd + this.jitter : run.start)) return;
    const head = headIsNeeded && new SampleRun(run.start, run.view(run.start, headEnd).slice());
    run.dropBefore(tailStart);
    if (head) this.insert(head);
  }

  private trim(): void {
    this.pushedSinceTrim = 0;
    let held = this.runs.reduce((sum, run) => sum + run.size, 0);
    for (const run of [...this.hasNewSamples.keys()]) {
      if (held <= MAX_HELD) break;
      held -= run.size;
      this.analyse(run);
      this.drop(run);
    }
  }
}
