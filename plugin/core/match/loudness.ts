// How loud the heard audio is. A fingerprint holds no levels, but the heard side does, and they tell a peak that was
// masked from one that is absent, and a scene of speech alone from one with other music.
import { FRAMES_PER_SECOND } from '../fingerprint/grid.ts';
import type { RangeSet, TimeRange } from '../time/ranges.ts';
import { BLOCK, BLOCK_SECONDS, type Blocks, LEVEL_FRAMES } from './block.ts';

const LEVEL_SECONDS = LEVEL_FRAMES / FRAMES_PER_SECOND;
const LEVELS = BLOCK / LEVEL_FRAMES;
/** The share of a backing track that may be pauses, for music with rests in it. Set on the development series. */
const MUSIC_PAUSE_SHARE = 0.03;

/** The heard audio, by media time in seconds. */
export class Loudness {
  constructor(
    private readonly blocks: Blocks,
    readonly heard: RangeSet,
  ) {}

  /** In dB, over 64 ms. Undefined where no audio is held. */
  levelAt(time: number): number | undefined {
    const index = Math.floor(time / LEVEL_SECONDS);
    const number = Math.floor(index / LEVELS);
    return this.blocks.get(number)?.levels[index - number * LEVELS];
  }

  /** Whether some of a range was heard and is no longer held. */
  isDropped({ start, end }: TimeRange): boolean {
    for (let number = Math.floor(start / BLOCK_SECONDS); number * BLOCK_SECONDS < end; number++) {
      const isHeard = !this.heard.missing(number * BLOCK_SECONDS, (number + 1) * BLOCK_SECONDS).length;
      if (isHeard && !this.blocks.has(number)) return true;
    }
    return false;
  }

  secondsHeard({ start, end }: TimeRange): number {
    return this.heard.missing(start, end).reduce((rest, gap) => rest - (gap.end - gap.start), end - start);
  }

  /** Going from `from` towards `to`, the time at which the audio first rises over `level`, or else `to`. */
  quietUntil(from: number, to: number, level: number): number {
    const step = Math.sign(to - from) * LEVEL_SECONDS;
    for (let time = from; (to - time) * step > 0; time += step) {
      if ((this.levelAt(time + step / 2) ?? -Infinity) > level) return time;
    }
    return to;
  }

  /**
   * Going from `from` towards `to`, the time at which a backing track starts, or else `to`. Music hardly ever falls to
   * `level` in `seconds`, and speech often does.
   */
  speechUntil(from: number, to: number, level: number, seconds: number): number {
    const step = Math.sign(to - from) * LEVEL_SECONDS;
    const length = Math.round(seconds / LEVEL_SECONDS);
    const pauses: number[] = [];
    for (let i = 0, first = 0; (to - from - i * step) * step > 0; i++) {
      if ((this.levelAt(from + (i + 0.5) * step) ?? -Infinity) <= level) pauses.push(i);
      while (pauses[first] <= i - length) first++;
      if (i + 1 >= length && pauses.length - first <= MUSIC_PAUSE_SHARE * length) return from + (i + 1 - length) * step;
    }
    return to;
  }
}
