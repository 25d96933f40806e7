// A decoder for `.lzma` streams, after the LZMA specification. lzma-web's own is many times slower, has no limit on
// its output, and hangs or invents data when the input is cut short.
//
// A stream is a run of packets: a literal byte, or a match (a copy of earlier output). The whole output is kept, so
// it serves as the dictionary, and the dictionary size in the header never causes an allocation.
import { viewOf } from '../util/bytes.ts';
import { DoukiError } from '../util/errors.ts';
import { damaged, endsEarly, probabilities, RangeDecoder } from './range-decoder.ts';

// These constants are the specification's.
const HEADER_BYTES = 13;
const UNKNOWN_SIZE = 0xffff_ffff_ffff_ffffn;
const END_MARKER = 0xffff_ffff;
const MIN_MATCH_LENGTH = 2;
/** The state recalls the kinds of the last few packets. Below this, the last was a literal. */
const FIRST_MATCH_STATE = 7;
const STATES = 12;
const MAX_POSITION_STATES = 16;
const LITERAL_MODEL_SIZE = 0x300;
/** From this slot on, the middle bits of a distance are direct bits, with no probability model. */
const END_POS_MODEL_INDEX = 14;

/** Unpacks a whole stream. Throws `too-large` rather than produce more than `limit` bytes. */
export function decodeLzma(stream: Uint8Array, limit: number): Uint8Array {
  if (stream.length < HEADER_BYTES) throw endsEarly();
  if (stream[0] >= 9 * 5 * 5) throw damaged();
  const size = viewOf(stream).getBigUint64(5, true);
  if (size !== UNKNOWN_SIZE && size > limit) throw tooLarge(limit);
  return new PacketDecoder(stream, limit, size === UNKNOWN_SIZE ? undefined : Number(size)).run();
}

const tooLarge = (limit: number) =>
  new DoukiError('too-large', `the file is too large: it unpacks to more than ${limit / 2 ** 20} MiB`);

class LengthModel {
  private readonly choice = probabilities(2);
  private readonly short = probabilities(MAX_POSITION_STATES * 8);
  private readonly medium = probabilities(MAX_POSITION_STATES * 8);
  private readonly long = probabilities(256);

  read(bits: RangeDecoder, positionState: number): number {
    if (!bits.bit(this.choice, 0)) return MIN_MATCH_LENGTH + bits.tree(this.short, positionState * 8, 3);
    if (!bits.bit(this.choice, 1)) return MIN_MATCH_LENGTH + 8 + bits.tree(this.medium, positionState * 8, 3);
    return MIN_MATCH_LENGTH + 16 + bits.tree(this.long, 0, 8);
  }
}

class PacketDecoder {
  private readonly bits: RangeDecoder;
  private readonly contextBits: number;
  private readonly literalPositionMask: number;
  private readonly positionMask: number;

  private readonly literals: Uint16Array;
  private readonly isCopy = probabilities(STATES * MAX_POSITION_STATES);
  private readonly isRepeat = probabilities(STATES);
  private readonly isOlder = probabilities(STATES * 3);
  private readonly isLong = probabilities(STATES * MAX_POSITION_STATES);
  private readonly slots = probabilities(4 * 64);
  private readonly nearBits = probabilities(128);
  private readonly lowBits = probabilities(16);
  private readonly newLengths = new LengthModel();
  private readonly repeatLengths = new LengthModel();

  /** The distances of the last four copies, less one, latest first. */
  private readonly recent = new Uint32Array(4);
  private state = 0;
  private output: Uint8Array;
  private length = 0;

  constructor(
    stream: Uint8Array,
    private readonly limit: number,
    private readonly size: number | undefined,
  ) {
    const literalPositionBits = Math.floor(stream[0] / 9) % 5;
    this.contextBits = stream[0] % 9;
    this.literalPositionMask = (1 << literalPositionBits) - 1;
    this.positionMask = (1 << Math.floor(stream[0] / 45)) - 1;
    this.literals = probabilities(LITERAL_MODEL_SIZE << (this.contextBits + literalPositionBits));
    this.bits = new RangeDecoder(stream.subarray(HEADER_BYTES));
    this.output = new Uint8Array(size ?? Math.min(limit, 1 << 16));
  }

  run(): Uint8Array {
    // A stream of known size may or may not have an end marker too.
    while (!(this.length === this.size && this.bits.finished) && this.readPacket());
    if (!this.bits.finished || this.length !== (this.size ?? this.length)) throw damaged();
    return this.output.subarray(0, this.length);
  }

  /** Returns false at the end marker. */
  private readPacket(): boolean {
    const { bits, recent, state } = this;
    const positionState = this.length & this.positionMask;
    const context = state * MAX_POSITION_STATES + positionState;
    const afterLiteral = state < FIRST_MATCH_STATE;

    if (!bits.bit(this.isCopy, context)) {
      this.reserve(1);
      this.output[this.length] = this.readLiteral(afterLiteral);
      this.length++;
      this.state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
    } else if (!bits.bit(this.isRepeat, state)) {
      const count = this.newLengths.read(bits, positionState);
      const distance = this.readDistance(count);
      if (distance === END_MARKER) return false;
      this.promote(3, distance);
      this.copy(count);
      this.state = afterLiteral ? 7 : 10;
    } else {
      let age = 0;
      while (age < 3 && bits.bit(this.isOlder, state * 3 + age)) age++;
      this.promote(age, recent[age]);
      const single = age === 0 && !bits.bit(this.isLong, context);
      this.copy(single ? 1 : this.repeatLengths.read(bits, positionState));
      this.state = afterLiteral ? (single ? 9 : 8) : 11;
    }
    return true;
  }

  private readLiteral(afterLiteral: boolean): number {
    const { bits, literals, output, length, contextBits } = this;
    const previous = length ? output[length - 1] : 0;
    const base =
      LITERAL_MODEL_SIZE * (((length & this.literalPositionMask) << contextBits) + (previous >> (8 - contextBits)));
    let node = 1;
    if (!afterLiteral) {
      // The byte that would have continued the last copy predicts this one, until they first differ.
      const expected = output[length - this.recent[0] - 1];
      for (let shift = 7; shift >= 0; shift--) {
        const expectedBit = (expected >> shift) & 1;
        const bit = bits.bit(literals, base + ((1 + expectedBit) << 8) + node);
        node = (node << 1) | bit;
        if (bit !== expectedBit) break;
      }
    }
    while (node < 0x100) node = (node << 1) | bits.bit(literals, base + node);
    return node & 0xff;
  }

  /** A slot gives a distance's width and its two highest bits; the rest follow. */
  private readDistance(count: number): number {
    const { bits } = this;
    const slot = bits.tree(this.slots, Math.min(count - MIN_MATCH_LENGTH, 3) * 64, 6);
    if (slot < 4) return slot;
    const width = (slot >> 1) - 1;
    const high = ((2 | (slot & 1)) << width) >>> 0;
    if (slot < END_POS_MODEL_INDEX) return high + bits.reversedTree(this.nearBits, high - slot, width);
    return high + bits.plainBits(width - 4) * 16 + bits.reversedTree(this.lowBits, 0, 4);
  }

  /** Makes `distance` the latest, in place of the one at `age`. */
  private promote(age: number, distance: number): void {
    for (let i = age; i > 0; i--) this.recent[i] = this.recent[i - 1];
    this.recent[0] = distance;
  }

  private copy(count: number): void {
    const distance = this.recent[0] + 1;
    if (distance > this.length) throw damaged();
    this.reserve(count);
    const { output } = this;
    const end = this.length + count;
    // Byte by byte, because a copy may run into its own output.
    for (let i = this.length; i < end; i++) output[i] = output[i - distance];
    this.length = end;
  }

  private reserve(count: number): void {
    const needed = this.length + count;
    if (needed <= this.output.length) return;
    if (this.size !== undefined) throw damaged();
    if (needed > this.limit) throw tooLarge(this.limit);
    const grown = new Uint8Array(Math.min(this.limit, this.output.length * 4));
    grown.set(this.output);
    this.output = grown;
  }
}
