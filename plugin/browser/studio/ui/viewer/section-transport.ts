import { computed } from '@preact/signals';
import {
  mediaRangeOf,
  mediaTimeAt,
  sectionEndOf,
  sectionRangeOf,
  sectionTimeAt,
} from '../../../../core/time/time-map.ts';
import { lengthOf, overlapOf, type TimeRange } from '../../../../core/time/ranges.ts';
import type { Match } from '../../../../core/match/types.ts';
import { clamp } from '../../state/project.ts';
import type { Transport } from './playback.ts';

/** Seconds from its end within which a section has been played through. A judgement: a few frames. */
const AT_END = 0.1;

/**
 * A video's playhead on the clock of a section, which lies at `matches` in it. There must be at least one. It plays
 * the section and no more, since outside it that clock stands still.
 */
export function sectionTransport(playback: Transport, matches: readonly Match[], duration: number): Transport {
  const nearest = (distance: (match: Match) => number) =>
    matches.reduce((best, match) => (Math.max(0, distance(match)) < Math.max(0, distance(best)) ? match : best));
  const toSection = (time: number) => {
    const match = nearest(({ start, end }) => Math.max(start - time, time - end));
    // In a break between two matches the section waits. Outside them all, it runs to its own edges.
    const isInBreak = matches.some(({ end }) => end < time) && matches.some(({ start }) => start > time);
    return clamp(sectionTimeAt(match, isInBreak ? clamp(time, match.start, match.end) : time), 0, duration);
  };
  const toMedia = (time: number) => {
    const match = nearest((each) => Math.max(each.sectionStart - time, time - sectionEndOf(each)));
    return Math.max(0, mediaTimeAt(match, time));
  };
  const time = computed(() => toSection(playback.time.value));
  const seek = (to: number) => playback.seek(toMedia(to));
  const play = (until = duration) => playback.play(toMedia(until));
  return {
    time,
    isPlaying: playback.isPlaying,
    timeOf: (event) => toSection(playback.timeOf(event)),
    seek(to) {
      seek(to);
      // A seek forgets where to stop.
      if (playback.isPlaying.value) play();
    },
    play,
    pause: () => playback.pause(),
    toggle() {
      if (playback.isPlaying.value) return playback.pause();
      if (time.value > duration - AT_END) seek(0);
      play();
    },
    setSpeed: (speed) => playback.setSpeed(speed),
  };
}

/** The parts of `matches` that hold `range` of their section. */
export const matchesWithin = (matches: readonly Match[], range: TimeRange): Match[] =>
  matches.flatMap((match) => {
    const part = overlapOf(sectionRangeOf(match), range);
    return lengthOf(part) > 0 ? { ...match, ...mediaRangeOf(match, part), sectionStart: part.start } : [];
  });
