// An external sort of postings, so that a build's memory does not grow with its table. Runs go to one scratch file, each
// ordered by bucket; a bucket is then gathered from every run and sorted alone.
import { closeSync, openSync, readSync, writeFileSync } from 'node:fs';
import { KEY_LIMIT } from '../../../core/format/catalogue/manifest.ts';
import type { Posting } from '../../../core/format/catalogue/piece.ts';

/** Postings in a run: 8 MB, or 30 hours. */
const RUN = 2 ** 19;
/** At 100,000 hours a bucket holds 400,000 postings. */
const BUCKETS = 4096;
const FIELDS = 4;

const bucketOf = (key: number) => Math.floor(key / (KEY_LIMIT / BUCKETS));

export class PostingSorter {
  count = 0;
  readonly #held = new Uint32Array(FIELDS * RUN);
  #heldCount = 0;
  /** For each run in the file, the place of each bucket's first posting, and last, the run's end. */
  readonly #runs: Float64Array[] = [];
  readonly #file: number;

  constructor(scratchFile: string) {
    this.#file = openSync(scratchFile, 'wx+');
  }

  add({ key, record, song, time, checks }: Posting): void {
    const at = FIELDS * this.#heldCount++;
    this.#held[at] = key;
    this.#held[at + 1] = 2 * record + +song;
    this.#held[at + 2] = time;
    this.#held[at + 3] = checks;
    this.count++;
    if (this.#heldCount === RUN) this.#writeRun();
  }

  /** All the postings, by key and then by record. */
  *sorted(): Generator<Posting> {
    this.#writeRun();
    for (let bucket = 0; bucket < BUCKETS; bucket++) {
      yield* this.#runs.flatMap((firsts) => this.#read(firsts[bucket], firsts[bucket + 1])).sort(byKey);
    }
  }

  close(): void {
    closeSync(this.#file);
  }

  #writeRun(): void {
    const [held, count] = [this.#held, this.#heldCount];
    const firsts = new Float64Array(BUCKETS + 1);
    for (let i = 0; i < count; i++) firsts[bucketOf(held[FIELDS * i])]++;
    for (let bucket = 1; bucket <= BUCKETS; bucket++) firsts[bucket] += firsts[bucket - 1];
    const run = new Uint32Array(FIELDS * count);
    for (let i = 0; i < count; i++) {
      const to = FIELDS * --firsts[bucketOf(held[FIELDS * i])];
      for (let field = 0; field < FIELDS; field++) run[to + field] = held[FIELDS * i + field];
    }
    writeFileSync(this.#file, run);
    this.#runs.push(firsts.map((first) => first + this.count - count));
    this.#heldCount = 0;
  }

  #read(from: number, to: number): Posting[] {
    if (from === to) return [];
    const rows = new Uint32Array(FIELDS * (to - from));
    readSync(this.#file, rows, 0, rows.byteLength, from * FIELDS * rows.BYTES_PER_ELEMENT);
    const postings: Posting[] = [];
    for (let at = 0; at < rows.length; at += FIELDS) {
      const section = rows[at + 1];
      postings.push({
        key: rows[at],
        record: section >>> 1,
        song: !!(section & 1),
        time: rows[at + 2],
        checks: rows[at + 3],
      });
    }
    return postings;
  }
}

export const byKey = (a: Posting, b: Posting): number => a.key - b.key || a.record - b.record;

/** Splits a sorted sequence into its runs of one `groupOf`. */
export function* groups<Item>(items: Iterable<Item>, groupOf: (item: Item) => number): Generator<Item[]> {
  let group: Item[] = [];
  for (const item of items) {
    if (group.length > 0 && groupOf(item) !== groupOf(group[0])) {
      yield group;
      group = [];
    }
    group.push(item);
  }
  if (group.length > 0) yield group;
}
