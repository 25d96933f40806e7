// Spoils a file that is in time as releases do, and scores what an aligner makes of it.
import { placer } from '../../../plugin/core/subtitles/in-place/placer.ts';

/** Each way's cues. Every cue has `truth`, the start that it should get back. */
export function spoiled(original) {
  const move = (to) =>
    original
      .map((cue, i) => ({ ...cue, truth: cue.start, start: to(cue.start, i), end: to(cue.end, i) }))
      .filter(({ start }) => start >= 0);
  // The file has the break and the media does not. It goes in the longest pause of the middle fifth of the cues.
  const pause = (i) => original[i].start - Math.max(...original.slice(0, i).map(({ end }) => end));
  const middle = [...original.keys()].slice(Math.floor(original.length * 0.4), Math.ceil(original.length * 0.6));
  const after = middle.reduce((a, b) => (pause(b) > pause(a) ? b : a));
  return {
    late: move((time) => time + 7.3),
    early: move((time) => time - 2),
    pal: move((time) => (time * 25) / 23.976),
    break: move((time, i) => (i >= after ? time + 20 : time)),
  };
}

/** The shares of the cues that start within 500 ms, and that are dropped or over 1 s out. A refusal has neither. */
export function scoreOf(cues, { matches }) {
  if (!matches.length) return { right: 0, harmed: 0 };
  const place = placer(matches);
  const errors = cues.map((cue) => Math.abs((place(cue)?.start ?? Infinity) - cue.truth));
  const share = (test) => errors.filter(test).length / cues.length;
  return { right: share((error) => error <= 0.5), harmed: share((error) => error > 1) };
}
