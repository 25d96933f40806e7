import { computed } from '@preact/signals';
import { mediaTimeAt, sectionEndOf, sectionTimeAt } from '../../../../core/time/time-map.ts';
import type { Match } from '../../../../core/match/types.ts';
import { clamp } from '../../state/project.ts';
import type { Transport } from './playback.ts';

/** A video's playhead on the clock of a section, which lies at `matches` in it. There must be at least one. */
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
  return {
    time: computed(() => toSection(playback.time.value)),
    isPlaying: playback.isPlaying,
    timeOf: (event) => toSection(playback.timeOf(event)),
    seek: (time) => playback.seek(toMedia(time)),
    play: (until) => playback.play(until && toMedia(until)),
    pause: () => playback.pause(),
    toggle: () => playback.toggle(),
    setSpeed: (speed) => playback.setSpeed(speed),
  };
}
