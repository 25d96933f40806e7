// Finds a catalogue's sections by ear. Only audio that no match explains is looked up, a window at a time.
import { FRAMES_PER_SECOND } from '../../fingerprint/grid.ts';
import { CLEAR, STRONG } from '../../fingerprint/peaks.ts';
import type { Posting } from '../../format/catalogue/piece.ts';
import { type Block, BLOCK_SECONDS, type Blocks } from '../../match/block.ts';
import type { Match } from '../../match/types.ts';
import type { CatalogueSource, SectionFile } from '../types.ts';
import { sharedLength } from '../../time/ranges.ts';
import { Catalogue, type CatalogueOptions } from './catalogue.ts';
import { Pace, WINDOW } from './pace.ts';
import { checkGrades, queriesOf, type Query, SPEEDS } from './queries.ts';
import { type Answer, leaderOf } from './votes.ts';

/** What a matcher has heard, and made of it. */
export interface Hearing {
  blocks: Blocks;
  ended: boolean;
  matches: readonly Match[];
}

export interface SearchOptions extends CatalogueOptions {
  /** Whether look-ups are downloads, and so to be spared. Default true. */
  frugal?: boolean;
}

interface Window {
  number: number;
  /** Those not yet made. */
  queries?: Query[];
  downloads: number;
  /** Those with hits. */
  answers: Answer[];
}

/** How likely each of SPEEDS is, before anything has matched. A judgement. */
const SPEED_ODDS = [1, 0.7, 0.25];
/** How much likelier a speed is once a match or a lead has it. */
const KNOWN_SPEED_ODDS = 4;
/** A lead raises the pace for this many windows on either side. */
const LEAD_REACH = 2;
/** Windows of audio before a section whose download failed is tried again. It doubles each time. */
const RETRY_WINDOWS = 4;

function isExplained({ number }: Window, matches: readonly Match[]): boolean {
  const [start, end] = [number, number + 1].map((edge) => edge * WINDOW * BLOCK_SECONDS);
  return sharedLength({ start, end }, matches) >= (end - start) / 2;
}

export class CatalogueSearch {
  readonly #catalogue: Catalogue;
  readonly #pace: Pace;
  /** By a window's first block, so that all is forgotten with the audio. */
  #windows = new WeakMap<Block, Window>();
  #windowsHeard = 0;
  /** Records that were downloaded, or tried. */
  readonly #taken = new Map<number, { isAtHand: boolean; failures: number; retryAt: number }>();
  /** Episodes that were downloaded for the present media. */
  #episodes = 0;

  constructor(source: CatalogueSource, options: SearchOptions) {
    this.#catalogue = new Catalogue(source, options);
    this.#pace = new Pace(options.frugal ?? true);
  }

  /**
   * Makes one round of look-ups, or downloads one section. Returns the files to listen for, which are often none, or
   * undefined if there is nothing to do until more is heard.
   */
  async next(hearing: Hearing): Promise<SectionFile[] | undefined> {
    const { table } = this.#catalogue.manifest;
    const files = await this.#step(hearing);
    if (this.#catalogue.manifest.table !== table) {
      this.#windows = new WeakMap();
      this.#taken.clear();
    }
    return files;
  }

  async #step(hearing: Hearing): Promise<SectionFile[] | undefined> {
    const { blocks, matches } = hearing;
    const windows = this.#heardWindows(hearing).filter((window) => !isExplained(window, matches));
    const answers = windows.flatMap((window) => window.answers).flatMap((answer) => this.#unseenIn(answer));
    const episodesInVain = Math.max(0, this.#episodes - new Set(matches.map(({ section }) => section)).size);
    const leader = leaderOf(answers, episodesInVain);
    if (leader) return this.#take(leader);

    const leads = answers.filter(({ isLead }) => isLead).map(({ query }) => query);
    for (let i = 0, unexplainedBefore = 0; i < windows.length; i++) {
      const window = windows[i];
      unexplainedBefore = windows[i - 1]?.number === window.number - 1 ? unexplainedBefore + 1 : 0;
      const lead = leads.find(({ frame }) => Math.abs(windowAt(frame) - window.number) <= LEAD_REACH);
      const allowed = this.#pace.allowance(unexplainedBefore, lead !== undefined) - window.downloads;
      // What the bucket could not pay for in its time is not made up for later, or it would always lag behind.
      if (!lead && window.queries) continue;
      window.queries ??= queriesOf(blocks, window.number * WINDOW, (window.number + 1) * WINDOW);
      const chosen = this.#choose(window.queries, allowed, lead?.speed ?? matches.at(-1)?.rate);
      if (chosen.length === 0) continue;
      window.queries = window.queries.filter((query) => !chosen.includes(query));
      await this.#lookUp(chosen, window, blocks);
      return [];
    }
    return undefined;
  }

  /** The windows whose audio has all come, in order. */
  #heardWindows({ blocks, ended }: Hearing): Window[] {
    const firsts = new Map<number, Block>();
    for (const [number, block] of [...blocks].sort(([a], [b]) => b - a)) firsts.set(Math.floor(number / WINDOW), block);
    if (![...firsts.values()].some((block) => this.#windows.has(block))) {
      this.#pace.refill();
      this.#episodes = 0;
    }
    return [...firsts].reverse().flatMap(([number, block]) => {
      const known = this.#windows.get(block);
      if (known) return known;
      if (!ended && !blocks.has((number + 1) * WINDOW)) return [];
      const window = { number, downloads: 0, answers: [] };
      this.#windows.set(block, window);
      this.#windowsHeard++;
      this.#pace.hearWindow();
      return window;
    });
  }

  /** The `count` most promising queries, and all whose pieces are at hand. */
  #choose(queries: Query[], count: number, knownSpeed?: number): Query[] {
    const oddsOf = (speed: number) =>
      knownSpeed && Math.abs(knownSpeed - speed) < 0.01 ? KNOWN_SPEED_ODDS : SPEED_ODDS[SPEEDS.indexOf(speed)];
    const worthOf = ({ promise, speed }: Query) => promise * oddsOf(speed);
    return queries
      .sort((a, b) => worthOf(b) - worthOf(a))
      .filter(({ key }) => this.#catalogue.holds(key) || count-- > 0);
  }

  async #lookUp(queries: Query[], window: Window, blocks: Blocks): Promise<void> {
    const catalogue = this.#catalogue;
    const downloads = queries.filter(({ key }) => !catalogue.holds(key)).length;
    const { bytesRead } = catalogue;
    const postings = await Promise.all(queries.map(({ key }) => catalogue.postings(key)));
    window.downloads += downloads;
    this.#pace.spend(downloads, catalogue.bytesRead - bytesRead);
    for (const [i, query] of queries.entries()) {
      const checked = postings[i]
        .map((posting) => ({ posting, grades: checkGrades(blocks, query, posting.checks) }))
        .filter(({ grades }) => grades.includes(STRONG));
      const isLead = checked.some(({ grades }) => Math.min(...grades) >= CLEAR);
      if (checked.length > 0) window.answers.push({ query, hits: checked.map(({ posting }) => posting), isLead });
    }
  }

  readonly #isTaken = ({ record }: Pick<Posting, 'record'>): boolean =>
    (this.#taken.get(record)?.retryAt ?? 0) > this.#windowsHeard;

  /** A key that a section at hand has too says nothing new. One that a removed section has may be its successor's. */
  #unseenIn(answer: Answer): Answer[] {
    if (answer.hits.some((hit) => this.#isTaken(hit) && this.#taken.get(hit.record)?.isAtHand)) return [];
    const hits = answer.hits.filter((hit) => !this.#isTaken(hit));
    return hits.length > 0 ? [{ ...answer, hits }] : [];
  }

  /** Downloads a section, and the songs in it, which would not be looked up once it explains their audio. */
  async #take({ record, song }: Posting): Promise<SectionFile[]> {
    const { files, links } = await this.#download(record);
    if (!song && files.length > 0) this.#episodes++;
    const songs = links.filter((link) => !this.#isTaken({ record: link })).map((link) => this.#download(link));
    return [...files, ...(await Promise.all(songs)).flatMap((linked) => linked.files)];
  }

  async #download(number: number): Promise<{ files: SectionFile[]; links: number[] }> {
    const record = await this.#catalogue.record(number);
    const read = record ? await this.#catalogue.files(record) : [undefined];
    const files = read.filter((file) => file !== undefined);
    const failures = this.#taken.get(number)?.failures ?? 0;
    const retryAt = files.length < read.length ? this.#windowsHeard + RETRY_WINDOWS * 2 ** failures : Infinity;
    this.#taken.set(number, { isAtHand: files.length > 0, failures: failures + 1, retryAt });
    return { files, links: files.length > 0 ? (record?.links ?? []) : [] };
  }
}

const windowAt = (frame: number) => Math.floor(frame / FRAMES_PER_SECOND / BLOCK_SECONDS / WINDOW);
