// @msgpack/msgpack encodes and decodes every key and scalar. This file only finds where the values of a map or array
// start and end, because the library can neither skip a value nor limit nesting. So an unknown value is kept to the
// byte, and millions of nested arrays are never built in memory. docs/dependencies.md has the evidence.
import { decode } from '@msgpack/msgpack';
import { concat } from '../util/bytes.ts';
import { DoukiError } from '../util/errors.ts';
import { type KEYS, MAX_ITEMS } from './layout.ts';
import type { Extensible } from './types.ts';

/** One value, still encoded. */
export type Packed = Uint8Array;

interface Head {
  kind: 'map' | 'array' | 'string' | 'other';
  /** The values that follow and belong to this one: two for each entry of a map. */
  children: number;
  /** Where the next value starts. */
  end: number;
}

/** Bytes after the type byte, for the types from 0xca (float 32) to 0xd8 (fixext 16). */
const FIXED_SIZES = [4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 2, 3, 5, 9, 17];

export const malformed = (problem: string): DoukiError =>
  new DoukiError('corrupt', `the metadata is corrupt: ${problem}`);

function readHead(bytes: Uint8Array, offset: number): Head {
  const type = bytes[offset];
  const head: Head = { kind: 'other', children: 0, end: offset + 1 };
  const readSize = (width: number) => {
    let size = 0;
    for (let i = 0; i < width; i++) size = size * 256 + bytes[head.end++];
    return size;
  };
  let bodySize = 0;
  if ((type >= 0x80 && type <= 0x8f) || type === 0xde || type === 0xdf) {
    head.kind = 'map';
    head.children = 2 * (type <= 0x8f ? type & 15 : readSize(2 << (type - 0xde)));
  } else if ((type >= 0x90 && type <= 0x9f) || type === 0xdc || type === 0xdd) {
    head.kind = 'array';
    head.children = type <= 0x9f ? type & 15 : readSize(2 << (type - 0xdc));
  } else if ((type >= 0xa0 && type <= 0xbf) || (type >= 0xd9 && type <= 0xdb)) {
    head.kind = 'string';
    bodySize = type <= 0xbf ? type & 31 : readSize(1 << (type - 0xd9));
  } else if (type >= 0xc4 && type <= 0xc6) bodySize = readSize(1 << (type - 0xc4));
  else if (type >= 0xc7 && type <= 0xc9) bodySize = readSize(1 << (type - 0xc7)) + 1;
  else if (type >= 0xca && type <= 0xd8) bodySize = FIXED_SIZES[type - 0xca];
  head.end += bodySize;
  // Written this way round to catch NaN too, which a size read past the end gives.
  if (type === 0xc1 || !(head.end + head.children <= bytes.length)) throw malformed('it is not MessagePack');
  return head;
}

/**
 * Values nested in one key. It keeps a small hostile file from costing seconds; bulk data belongs in a binary value. A
 * judgement.
 */
const MAX_NESTED_VALUES = 1 << 20;

function childrenOf(packed: Packed, kind: 'map' | 'array', what: string): Packed[] {
  const head = readHead(packed, 0);
  if (head.kind !== kind) throw malformed(`${what} is not ${kind === 'map' ? 'a map' : 'an array'}`);
  if (head.children > MAX_ITEMS * (kind === 'map' ? 2 : 1)) throw tooMany(what);
  const children: Packed[] = [];
  let offset = head.end;
  let visited = 0;
  while (children.length < head.children) {
    const start = offset;
    for (let pending = 1; pending > 0; pending--) {
      if (++visited > MAX_NESTED_VALUES) throw tooMany(what);
      const next = readHead(packed, offset);
      pending += next.children;
      offset = next.end;
    }
    children.push(packed.subarray(start, offset));
  }
  if (offset !== packed.length) throw malformed(`bytes follow ${what}`);
  return children;
}

const tooMany = (what: string) => new DoukiError('too-large', `${what} holds too many values`);

/** A string, number or binary value; undefined for a map or an array. */
export function scalarOf(packed: Packed): unknown {
  const { kind } = readHead(packed, 0);
  if (kind === 'map' || kind === 'array') return undefined;
  const value = decode(packed, { rawStrings: true });
  // The library's own decoding drops a leading byte order mark, which a script may have.
  return kind === 'string' ? new TextDecoder('utf-8', { ignoreBOM: true }).decode(value as Uint8Array) : value;
}

/** A map whose values are decoded, and their types checked, as they are asked for. */
export class PackedMap {
  private readonly entries: { name: unknown; key: Packed; value: Packed }[] = [];

  /** `what` names the map in errors. */
  constructor(
    packed: Packed,
    private readonly what: string,
  ) {
    const children = childrenOf(packed, 'map', what);
    for (let i = 0; i < children.length; i += 2) {
      this.entries.push({ name: scalarOf(children[i]), key: children[i], value: children[i + 1] });
    }
  }

  /** Whether the key is there and not nil. */
  has(key: string): boolean {
    return this.entries.some(({ name, value }) => name === key && value[0] !== 0xc0);
  }

  string(key: string): string {
    const value = scalarOf(this.get(key));
    if (typeof value !== 'string') throw malformed(`"${key}" of ${this.what} is not a string`);
    return value;
  }

  number(key: string): number {
    const value = scalarOf(this.get(key));
    if (typeof value !== 'number') throw malformed(`"${key}" of ${this.what} is not a number`);
    return value;
  }

  /** A copy, so that keeping it does not keep the whole file. */
  binary(key: string): Uint8Array {
    const value = scalarOf(this.get(key));
    if (!(value instanceof Uint8Array)) throw malformed(`"${key}" of ${this.what} is not binary`);
    return value.slice();
  }

  map(key: string): PackedMap {
    return new PackedMap(this.get(key), `"${key}"`);
  }

  maps(key: string): PackedMap[] {
    return childrenOf(this.get(key), 'array', `"${key}"`).map((item) => new PackedMap(item, `an item of "${key}"`));
  }

  /** The whole map, where every key is a string and every value a number. */
  numbers(): Record<string, number> {
    return Object.fromEntries(
      this.entries.map(({ name, value }) => {
        const number = scalarOf(value);
        if (typeof name === 'string' && typeof number === 'number') return [name, number];
        throw malformed(`${this.what} is not a map of names to numbers`);
      }),
    );
  }

  /** The keys and values, in turn, of the entries that are not `known`. */
  others(known: KnownKeys): Packed[] {
    const unknown = this.entries.filter(({ name }) => !known.some((key) => key === name));
    return unknown.flatMap(({ key, value }) => [key, value]);
  }

  extra(known: KnownKeys): Extensible {
    const others = this.others(known);
    return others.length ? { extra: joinContainer('map', others) } : {};
  }

  private get(key: string): Packed {
    const entry = this.entries.find(({ name }) => name === key);
    if (!entry) throw malformed(`${this.what} has no "${key}"`);
    return entry.value;
  }
}

export type KnownKeys = (typeof KEYS)[keyof typeof KEYS];

/** Encodes an array of values, or a map of keys and values in turn. */
export function joinContainer(kind: 'map' | 'array', children: readonly Packed[]): Packed {
  const [size, short, long] = kind === 'map' ? [children.length / 2, 0x80, 0xde] : [children.length, 0x90, 0xdc];
  if (size > MAX_ITEMS) throw tooMany(`a${kind === 'map' ? '' : 'n'} ${kind}`);
  return concat([size < 16 ? Uint8Array.of(short | size) : Uint8Array.of(long, size >> 8, size & 0xff), ...children]);
}
