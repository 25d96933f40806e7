// How many look-ups a stretch of unexplained audio is worth: many where it begins, and few once that has found nothing.
// A token bucket of bytes holds a 24-minute episode to 0.9 MB, whatever is heard. Set against the benchmark's `catalogue`.
import { BLOCK_SECONDS } from '../../match/block.ts';

/** Blocks that are looked up together. */
export const WINDOW = 4;

const BUCKET = { bytes: 250_000, bytesASecond: 400 };
/** What a lead may spend beyond that. */
const OVERDRAFT = 30_000;
/** A request's and a response's headers, once HTTP/2 has compressed them. */
const HEADER_BYTES = 150;

/** Look-ups for each window, by how many unexplained windows come before it. */
const RATES = [
  { before: 5, lookUps: 30 },
  { before: 15, lookUps: 10 },
  { before: Infinity, lookUps: 2 },
];
/** Further look-ups for each window near a lead, and for each where they cost nothing. */
const NEAR_LEAD = 8;

export class Pace {
  #bytes = BUCKET.bytes;

  /** Without `frugal`, as on a local disk, nothing is counted. */
  constructor(private readonly frugal: boolean) {}

  refill(): void {
    this.#bytes = BUCKET.bytes;
  }

  hearWindow(): void {
    this.#bytes = Math.min(BUCKET.bytes, this.#bytes + BUCKET.bytesASecond * WINDOW * BLOCK_SECONDS);
  }

  spend(requests: number, bytes: number): void {
    if (this.frugal) this.#bytes -= requests * HEADER_BYTES + bytes;
  }

  /** The look-ups that a window may have had in all. */
  allowance(unexplainedBefore: number, nearLead: boolean): number {
    const usual = this.#bytes > 0 ? RATES.find(({ before }) => unexplainedBefore < before)?.lookUps : 0;
    const isWorthMore = !this.frugal || (nearLead && this.#bytes > -OVERDRAFT);
    return (usual ?? 0) + (isWorthMore ? NEAR_LEAD : 0);
  }
}
