// Times inside tags count from the event's start, and some default to its end. When a cut moves either, the tags are
// restated so that every remaining frame looks as it did. Renderers take negative times, which is how an animation
// that began before the cut keeps its phase.
import { toNumber } from './model.ts';
import { editText, spellTag, type Tag } from './tags.ts';

/** How an event's own clock changes. Times are milliseconds on the old clock. */
export interface ClockChange {
  /** The event's length before the change. */
  duration: number;
  /** How much was cut from its start. */
  skipped: number;
  /** Whether it was cut at either end. */
  clipped: boolean;
  /** Old milliseconds for each new one. */
  rate: number;
}

const KARAOKE = new Set(['k', 'K', 'kf', 'ko']);
/** The length of a karaoke tag that has no argument, in centiseconds. It is libass's default. */
const DEFAULT_SYLLABLE = 100;

export function retimeTags(text: string, change: ClockChange): string {
  if (!change.clipped && change.rate === 1) return text;
  const retimeKaraoke = karaokeRetimer(change);
  return editText(text, (piece) => {
    if (piece.kind !== 'tag') return undefined;
    if (piece.name === 't') return retimeTransform(piece, change);
    if (piece.name === 'move') return retimeMove(piece, change);
    if (piece.name === 'fad' || piece.name === 'fade') return retimeFade(piece, change);
    return KARAOKE.has(piece.name) || piece.name === 'kt' ? retimeKaraoke(piece) : undefined;
  });
}

/** Scales the speed of a `Banner` or `Scroll` effect. ASS has no way to start one part of the way through. */
export function retimeEffect(effect: string, rate: number): string {
  return effect.replace(
    /^(Banner;|Scroll (?:up|down);[^;]*;[^;]*;)(\d+)/,
    (_, head: string, delay: string) => head + Math.round(+delay / rate),
  );
}

const newTime = (time: number, { skipped, rate }: ClockChange) => Math.round((time - skipped) / rate);

function retimeTransform(tag: Tag, change: ClockChange): string | undefined {
  if (!tag.parenthesised || tag.args.length > 3) return undefined;
  const timed = tag.args.length >= 2;
  if (!timed && !change.clipped) return undefined;

  const [from, to] = timed ? tag.args.map(toNumber) : [0, 0];
  // An end of 0 means the end of the event, so an animation that ends just at the cut has to end a little before it.
  const end = to === 0 && !change.clipped ? 0 : newTime(to || change.duration, change) || -1;
  return spellTag(tag, [newTime(from, change), end, ...tag.args.slice(timed ? 2 : 0)]);
}

function retimeMove(tag: Tag, change: ClockChange): string | undefined {
  if (tag.args.length !== 4 && tag.args.length !== 6) return undefined;
  const [x1, y1, x2, y2] = tag.args;
  let times = [toNumber(tag.args[4]), toNumber(tag.args[5])].sort((a, b) => a - b);
  if (times[1] <= 0) {
    if (!change.clipped) return undefined;
    times = [0, change.duration];
  }
  const [from, to] = times.map((time) => newTime(time, change));
  return to > 0 ? spellTag(tag, [x1, y1, x2, y2, from, to]) : spellTag(tag, [x2, y2], 'pos');
}

function retimeFade(tag: Tag, change: ClockChange): string | undefined {
  const values = tag.args.map(toNumber);
  if (values.length !== 2 && values.length !== 7) return undefined;
  if (values.length === 2 && !change.clipped) {
    return spellTag(tag, [newTime(values[0], change), newTime(values[1], change)]);
  }

  // Outer times of -1 make the inner two the lengths of the fades, as in the short form.
  const [a1, a2, a3, t1, t2, t3, t4] = values.length === 2 ? [255, 0, 255, -1, ...values, -1] : values;
  const times = t1 === -1 && t4 === -1 ? [0, t2, change.duration - t3, change.duration] : [t1, t2, t3, t4];
  const moved = times.map((time) => newTime(time, change));
  if (moved[0] === -1 && moved[3] === -1) moved[0] = -2;
  return spellTag(tag, [a1, a2, a3, ...moved], 'fade');
}

/** Rounds each syllable's end rather than its length, so that errors do not add up along the line. */
function karaokeRetimer(change: ClockChange): (tag: Tag) => string {
  const centiseconds = (time: number) => Math.round(newTime(time * 10, change) / 10);
  let position = 0;
  let started = false;

  return (tag) => {
    const first = !started;
    started = true;
    if (tag.name === 'kt') {
      position = toNumber(tag.args[0]);
      return spellTag(tag, [centiseconds(position)]);
    }
    const start = centiseconds(position);
    position += tag.args.length ? toNumber(tag.args[0]) : DEFAULT_SYLLABLE;
    // An empty syllable of negative length winds the karaoke back. Unlike \kt, every renderer knows it.
    return (first && start ? `\\k${start}` : '') + spellTag(tag, [centiseconds(position) - start]);
  };
}
