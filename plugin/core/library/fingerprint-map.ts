import type { Fingerprint } from '../fingerprint/types.ts';

/** Codes that go into a bucket's key. More spares a few whole comparisons, and slows each look-up. */
const KEY_CODES = 16;

export function sameFingerprint(a: Fingerprint, b: Fingerprint): boolean {
  if (a === b) return true;
  const parameters = Object.keys({ ...a.parameters, ...b.parameters });
  return (
    a.name === b.name &&
    parameters.every((key) => a.parameters[key] === b.parameters[key]) &&
    a.codes.length === b.codes.length &&
    a.codes.every((code, i) => code === b.codes[i])
  );
}

const keyOf = ({ codes }: Fingerprint) => `${codes.length} ${codes.subarray(-KEY_CODES).join()}`;

/** Finds an item by the value of its fingerprint. */
export class FingerprintMap<Item extends { fingerprint: Fingerprint }> {
  readonly #buckets = new Map<string, Item[]>();

  add(item: Item): void {
    const key = keyOf(item.fingerprint);
    this.#buckets.set(key, [...(this.#buckets.get(key) ?? []), item]);
  }

  get(fingerprint: Fingerprint): Item | undefined {
    return this.#buckets.get(keyOf(fingerprint))?.find((item) => sameFingerprint(item.fingerprint, fingerprint));
  }
}
