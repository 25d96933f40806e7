// Puts chunks of one sample rate and tempo back together, whatever their size and order. Once a run of samples is
// analysed only its two ends are kept, for the frames that straddle a seam with audio yet to come.
import type { Analyser } from './analyser.ts';
import type { PeakBatch } from './peaks.ts';
import { Piece } from './piece.ts';
import { firstWhere, type RangeSet } from './ranges.ts';

/** Containers round their timestamps. A chunk this many seconds off the end of the last one continues it. */
export const JITTER = 0.005;
/** Floats held for seams that may never close: 32 MB, or three minutes of 48 kHz audio in shreds. The oldest go first. */
const MAX_HELD = 1 << 23;

export class Assembler {
  /** In order of position. */
  private readonly pieces: Piece[] = [];
  /** The same pieces, oldest first, each with whether it has samples that were not looked at. */
  private readonly fresh = new Map<Piece, boolean>();
  private readonly jitter: number;
  private last = { end: NaN, length: 0 };
  private pushedSinceTrim = 0;

  /** `analysed` holds the frames that need no analysis, and gains those that `receive` is given. */
  constructor(
    readonly analyser: Analyser,
    private readonly analysed: RangeSet,
    private readonly receive: (peaks: PeakBatch) => void,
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
      const piece = this.pieceAt(start + done);
      const count = Math.min(length - done, Math.max(this.jitter, piece.start + fullLength - start - done));
      analyser.kernel.downmix(channels, done, piece.claim(start + done, start + done + count));
      done += count;
      this.absorbFollowers(piece, 0);
      if (piece.end - piece.start >= fullLength) this.analyse(piece);
    }
    this.pushedSinceTrim += length;
    if (this.pushedSinceTrim > MAX_HELD / 8) this.trim();
  }

  /** Analyses every frame that can be, without waiting for a full batch. */
  drain(): void {
    const { pieces, fresh } = this;
    for (let i = 0; i < pieces.length; i++) this.absorbFollowers(pieces[i], this.jitter);
    for (const piece of pieces.filter((each) => fresh.get(each))) this.analyse(piece);
  }

  /** Drops the samples that reach into a range of media time. */
  forget(start: number, end: number): void {
    const perSecond = this.analyser.sampleRate / this.analyser.tempo;
    const inside = this.pieces.filter((piece) => piece.end > start * perSecond && piece.start < end * perSecond);
    for (const piece of inside) this.drop(piece);
  }

  /** The piece that holds or ends at `position`, or else a new one. */
  private pieceAt(position: number): Piece {
    const { pieces } = this;
    const next = firstWhere(pieces.length, (i) => pieces[i].start > position);
    const piece = next > 0 && pieces[next - 1].end >= position ? pieces[next - 1] : this.insert(new Piece(position));
    this.fresh.delete(piece);
    this.fresh.set(piece, true);
    return piece;
  }

  private indexAfter(piece: Piece): number {
    return firstWhere(this.pieces.length, (i) => this.pieces[i].start > piece.start);
  }

  private insert(piece: Piece): Piece {
    this.pieces.splice(this.indexAfter(piece), 0, piece);
    this.fresh.set(piece, false);
    return piece;
  }

  private drop(piece: Piece): void {
    this.pieces.splice(this.indexAfter(piece) - 1, 1);
    this.fresh.delete(piece);
  }

  private absorbFollowers(piece: Piece, gap: number): void {
    for (let next; (next = this.pieces[this.indexAfter(piece)]) && next.start <= piece.end + gap;) {
      const from = Math.max(next.start, piece.end);
      if (from < next.end) piece.claim(from, next.end).set(next.view(from));
      this.drop(next);
      this.fresh.set(piece, true);
    }
  }

  private analyse(piece: Piece): void {
    const { analyser, analysed } = this;
    const frames = analyser.framesIn(piece);
    this.fresh.set(piece, false);
    for (const gap of analysed.missing(frames.start, frames.end)) {
      for (let from = gap.start; from < gap.end; from += analyser.capacity) {
        const to = Math.min(gap.end, from + analyser.capacity);
        const { start, end } = analyser.samplesFor(from, to);
        analysed.add(from, to);
        this.receive(analyser.analyse(from, to, piece.view(start, end)));
      }
    }
    const headEnd = analyser.samplesFor(frames.start - 1, frames.start).end;
    const tailStart = analyser.samplesFor(frames.end, frames.end + 1).start;
    const headIsNeeded = !analysed.around(frames.start - 1);
    if (tailStart <= (headIsNeeded ? headEnd + this.jitter : piece.start)) return;
    const head = headIsNeeded && new Piece(piece.start, piece.view(piece.start, headEnd).slice());
    piece.dropBefore(tailStart);
    if (head) this.insert(head);
  }

  private trim(): void {
    this.pushedSinceTrim = 0;
    let held = this.pieces.reduce((sum, piece) => sum + piece.size, 0);
    for (const piece of [...this.fresh.keys()]) {
      if (held <= MAX_HELD) break;
      held -= piece.size;
      this.analyse(piece);
      this.drop(piece);
    }
  }
}
