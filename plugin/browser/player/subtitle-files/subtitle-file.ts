import type { Match } from '../../../core/match/types.ts';
import { leftOutBy, unmoved } from '../../../core/speech/matches.ts';
import { overlaps } from '../../../core/time/ranges.ts';
import { mediaTimeAt, sectionTimeAt } from '../../../core/time/time-map.ts';
import type { FileAlignment, ReadFile } from '../engine/sync/protocol.ts';
import type { Entry } from '../library/library.ts';
import { isSame } from '../state.ts';
import type { SubtitleFileState, SubtitleLine } from '../types.ts';
import { hashOf, type Memory, type VideoIdentity } from './memory.ts';

/** Seconds within which two alignments say the same. A search's own offsets vary by about half of it. */
const AGREEING = 0.25;

/** One subtitle file, and where its lines go in the current source. */
export class SubtitleFile {
  readonly hash: string;
  readonly language: string;
  readonly rank: number;
  readonly lines: readonly SubtitleLine[];
  readonly script: string;
  /** The file in the form of a library's section, for showing and exporting. */
  readonly entry: Entry;
  /** The one video that a viewer's own file is for. A page's files are for whatever plays. */
  onlyFor?: VideoIdentity;
  matches: Match[] = [];
  state!: Omit<SubtitleFileState, 'shown'>;
  readonly #warnings: string[];
  readonly #lift: number;
  #found?: FileAlignment;
  #remembered?: FileAlignment;

  constructor(
    readonly id: number,
    readonly name: string,
    { script, lines, lift, language, rank, warnings }: ReadFile,
  ) {
    this.hash = hashOf(script);
    this.language = language;
    this.rank = rank;
    // Copies: in Firefox, a userscript may not freeze what a worker's message holds.
    this.lines = Object.freeze([...lines].map((line) => Object.freeze({ ...line })));
    this.script = script;
    const content = { tracks: [{ language, script }], fonts: [] };
    this.entry = { name, languages: [language], sources: [], content, complete: true };
    this.#warnings = [...warnings];
    this.#lift = lift;
    this.restart();
  }

  /** Goes back to the file's own times, or to what is remembered of this video. */
  restart(remembered?: FileAlignment): void {
    this.#found = undefined;
    this.#remembered = remembered;
    this.#show(remembered ?? { status: 'unsynced', by: null, matches: [] });
  }

  /** Takes the engine's alignment, unless an earlier visit knew as much. Returns whether anything changed. */
  place(found: FileAlignment, memory: Memory, video?: VideoIdentity): boolean {
    if (isSame(found, this.#found)) return false;
    this.#found = found;
    const known = this.#remembered?.matches;
    if (known && found.by !== 'hand' && (!found.by || found.matches.every((match) => agrees(match, known)))) {
      return false;
    }
    // The viewer or the speech has overruled this track before.
    if (found.by === 'track' && this.#remembered && this.#remembered.by !== 'track') return false;
    this.#remembered = undefined;
    if (video && (found.by || this.state.by)) memory.keep(video, this.hash, found.by ? found : undefined);
    this.#show(found);
    return true;
  }

  /** The index of the line that shows at a media time, or else of the nearest. */
  lineAt(mediaTime: number): number {
    const match = this.matches.findLast(({ start }) => start <= mediaTime) ?? this.matches.at(0);
    const time = match ? sectionTimeAt(match, mediaTime) : mediaTime;
    const distances = this.lines.map(({ start, end }) => Math.max(0, start - time, time - end));
    return distances.reduce((best, distance, i) => (distance <= distances[best] ? i : best), 0);
  }

  #show({ status, by, matches: placed }: FileAlignment): void {
    const matches = by ? placed : [{ ...unmoved(this.lines, ''), sectionStart: this.#lift, confidence: 0 }];
    const { name, language } = this;
    const { start = 0, sectionStart = 0, rate = 1 } = matches.at(0) ?? {};
    this.matches = [...matches].map((match) => ({ ...match, section: name }));
    this.state = {
      ...{ name, language, status, by, rate },
      remembered: this.#remembered !== undefined,
      offset: Number(mediaTimeAt({ start, sectionStart, rate }, this.#lift).toFixed(3)) + 0,
      leftOut: leftOutBy(matches, this.lines).length,
      warnings: this.#warnings,
    };
  }
}

/** Whether one of `others` puts the same lines at the same times. */
function agrees({ start, end, sectionStart, rate }: Match, others: readonly Match[]): boolean {
  return others.some((other) => {
    const error = sectionTimeAt(other, start) - sectionStart;
    return overlaps(other, { start, end }) && Math.abs(other.rate - rate) < 1e-4 && Math.abs(error) < AGREEING;
  });
}
