import { Polarity } from '../../fingerprint/polarity.ts';
import type { PcmChunk } from '../../fingerprint/types.ts';
import type { TimeRange } from '../../time/ranges.ts';

/** A short run of mono 16-bit audio, which is all that the original's fingerprinter reads. */
export interface MonoPiece {
  samples: Int16Array;
  sampleRate: number;
  /** Media time of the first sample. */
  time: number;
  tempo: number;
}

/** The longest piece. Fingerprinting one takes a few milliseconds, which makes it the slice of work. */
const PIECE_SECONDS = 0.25;
const FULL_SCALE = 32767;

const secondsOf = (piece: MonoPiece) => piece.samples.length / piece.sampleRate;

/** Audio that waits for the landmark matcher, oldest first. */
export class AudioBacklog {
  /** How much audio it holds. */
  seconds = 0;
  private pieces: MonoPiece[] = [];
  private inOrder = true;
  private readonly polarity = new Polarity();

  add({ channels, sampleRate, time, tempo = 1 }: PcmChunk): void {
    const length = channels[0]?.length ?? 0;
    const aligned = this.polarity.align(channels, sampleRate);
    const pieceLength = Math.ceil(PIECE_SECONDS * sampleRate);
    for (let start = 0; start < length; start += pieceLength) {
      const samples = mixDown(aligned, start, Math.min(length, start + pieceLength));
      this.append({ samples, sampleRate, time: time + (start / sampleRate) * tempo, tempo });
    }
  }

  take(): MonoPiece | undefined {
    const piece = this.pieces.shift();
    this.seconds = piece && this.pieces.length ? this.seconds - secondsOf(piece) : 0;
    return piece;
  }

  /** Puts the pieces in order of time, so that chunks which came shuffled are fingerprinted as unbroken runs. */
  sort(): void {
    if (!this.inOrder) this.pieces.sort((a, b) => a.time - b.time);
    this.inOrder = true;
  }

  forget({ start, end }: TimeRange): void {
    const { pieces } = this;
    this.pieces = [];
    this.seconds = 0;
    for (const piece of pieces) {
      const { samples, sampleRate, time, tempo } = piece;
      const indexAt = (mediaTime: number) => Math.max(0, Math.round(((mediaTime - time) * sampleRate) / tempo));
      const [from, to] = [indexAt(start), indexAt(end)];
      if (from >= to) {
        this.append(piece);
        continue;
      }
      this.append({ ...piece, samples: samples.subarray(0, from) });
      this.append({ ...piece, samples: samples.subarray(to), time: time + (to / sampleRate) * tempo });
    }
  }

  private append(piece: MonoPiece): void {
    if (!piece.samples.length) return;
    this.inOrder &&= piece.time >= (this.pieces.at(-1)?.time ?? -Infinity);
    this.pieces.push(piece);
    this.seconds += secondsOf(piece);
  }
}

function mixDown(channels: readonly Float32Array[], start: number, end: number): Int16Array {
  const samples = new Int16Array(end - start);
  const gain = FULL_SCALE / channels.length;
  for (let i = start; i < end; i++) {
    let sum = 0;
    for (let channel = 0; channel < channels.length; channel++) sum += channels[channel][i];
    samples[i - start] = Math.max(-FULL_SCALE, Math.min(FULL_SCALE, sum * gain));
  }
  return samples;
}
