import { DoukiError } from '../util/errors.ts';

// These constants are the LZMA specification's.
const PROBABILITY_BITS = 11;
const PROBABILITY_ONE = 1 << PROBABILITY_BITS;
const ADAPTATION_SHIFT = 5;
const SIGN = 1 << 31;

/** A table of adaptive probabilities that a bit is 0, each starting at one half. */
export const probabilities = (count: number): Uint16Array => new Uint16Array(count).fill(PROBABILITY_ONE / 2);

export const damaged = (): DoukiError =>
  new DoukiError('corrupt', 'the compressed data is corrupt: the file was altered or damaged');

export const endsEarly = (): DoukiError =>
  new DoukiError('truncated', 'the file is truncated: its compressed data ends early');

/**
 * The binary arithmetic decoder under LZMA. `range` and `code` are unsigned 32-bit numbers held as signed ones,
 * which engines keep unboxed; flipping the sign bit of both sides makes a comparison unsigned.
 */
export class RangeDecoder {
  private range = -1;
  private code = 0;
  private position = 0;

  constructor(private readonly input: Uint8Array) {
    if (this.nextByte() !== 0) throw damaged();
    for (let i = 0; i < 4; i++) this.code = (this.code << 8) | this.nextByte();
  }

  /** Whether the input ends here, the way an encoder ends it. */
  get finished(): boolean {
    return this.code === 0 && this.position === this.input.length;
  }

  bit(model: Uint16Array, index: number): number {
    const probability = model[index];
    const bound = Math.imul(this.range >>> PROBABILITY_BITS, probability);
    let bit = 0;
    if ((this.code ^ SIGN) < (bound ^ SIGN)) {
      this.range = bound;
      model[index] = probability + ((PROBABILITY_ONE - probability) >> ADAPTATION_SHIFT);
    } else {
      this.range = (this.range - bound) | 0;
      this.code = (this.code - bound) | 0;
      model[index] = probability - (probability >> ADAPTATION_SHIFT);
      bit = 1;
    }
    this.refill();
    return bit;
  }

  /** A number of `width` bits, highest first, each predicted from those before it. */
  tree(model: Uint16Array, base: number, width: number): number {
    let node = 1;
    for (let i = 0; i < width; i++) node = (node << 1) | this.bit(model, base + node);
    return node - (1 << width);
  }

  /** As `tree`, lowest bit first. */
  reversedTree(model: Uint16Array, base: number, width: number): number {
    let node = 1;
    let value = 0;
    for (let i = 0; i < width; i++) {
      const bit = this.bit(model, base + node);
      node = (node << 1) | bit;
      value |= bit << i;
    }
    return value;
  }

  /** A number of `width` bits that were stored without prediction. */
  plainBits(width: number): number {
    let value = 0;
    for (let i = 0; i < width; i++) {
      this.range >>>= 1;
      const bit = (this.code ^ SIGN) < (this.range ^ SIGN) ? 0 : 1;
      if (bit) this.code = (this.code - this.range) | 0;
      value = (value << 1) | bit;
      this.refill();
    }
    return value;
  }

  private refill(): void {
    if (this.range >>> 24 !== 0) return;
    this.range <<= 8;
    this.code = (this.code << 8) | this.nextByte();
  }

  private nextByte(): number {
    if (this.position === this.input.length) throw endsEarly();
    return this.input[this.position++];
  }
}
