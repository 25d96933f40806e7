// What a file expects to hear: its cues as lines in order, with what their times and their text say of the speech.
import type { TimeRange } from '../time/ranges.ts';
import type { TimedCue } from './types.ts';

/** What comes before a line, from the surest sign of a pause in the speech to the least. */
export const OPENINGS = ['silence', 'gap', 'held', 'sentence', 'clause', 'word'] as const;
export type Opening = (typeof OPENINGS)[number];

/** A stretch of section time in which the file expects a voice. Lines are in order and do not overlap. */
export interface Line extends TimeRange {
  /** Sound captions and credits are `silent`. */
  voice: 'spoken' | 'sung' | 'silent';
  opening: Opening;
  /** When the voice should end, by the length of the text. A file without gaps holds a line long after that. */
  voiceEnd: number;
  /** Whether a sentence or a clause ends within it, so that the voice may pause there. */
  hasStop: boolean;
  /** Seconds since the line before and until the next, or Infinity where there is none. */
  pauseBefore: number;
  pauseAfter: number;
  /** If the pause before it is long: what would be left of that if it were a break that only the file has, at most. */
  withoutBreak?: number;
}

/** Seconds. Shorter cues are frames of an animation. A longer one is cut short, or is a title if others come during it. */
const SHORTEST = 0.25;
export const LONGEST = 15;
/** Seconds that a single word seldom takes. */
const WORD = 0.7;
/** Seconds between two cues: under the first they touch, and from the second on there is a silence. */
export const TOUCHING = 0.25;
const SILENCE = 1;
/** Seconds of pause that may be a break, and the share of a file's other pauses that are as short as what it hides. */
export const LONG_PAUSE = 10;
const BREAK = { share: 0.8, most: 2.5 };
/** A line is held if it stays up this many times as long as its text takes at the file's usual pace, and a second more. */
const HELD = 1.25;
/** Lyrics keep time: this many lines in a row, whose periods and lengths differ by under so many seconds, are a song. */
const VERSE = { lines: 5, seconds: 0.08 };
/** Seconds of pause that any film may have. */
const WILD_PAUSE = 1800;

const SUNG = /[♪♫]/;
const CAPTION = /\[[^[\]]*\]|\([^()]*\)|（[^（）]*）/g;
const CREDIT = /https?:\/\/|\bwww\.|\b(?:sub(?:title)?s|subtitled|synced|timed|captions|translated|corrected) by\b/i;
const SENTENCE_END = /[.?!…。？！؟।]["'”’»」』)\s]*$/;
const CLAUSE_END = /[,;:，、；،–—-]["'”’»」』)\s]*$/;
const INNER_STOP = /[.?!…,;:。？！，、].*[\p{L}\p{N}]/su;

interface Draft extends TimeRange {
  voice: Line['voice'];
  words: string;
}

function draftOf({ start, end, text }: TimedCue): Draft {
  const words = text?.replace(CAPTION, '').trim() ?? '';
  const isSilent = !!text && (!/[\p{L}\p{N}]/u.test(words) || CREDIT.test(words));
  const voice = isSilent ? 'silent' : SUNG.test(words) ? 'sung' : 'spoken';
  return { start, end: Math.min(end, start + LONGEST), voice, words };
}

/** A file with a cue for each word is timed as its phrases are. */
function phrasesOf(cues: readonly TimedCue[]): readonly TimedCue[] {
  const isWord = ({ start, end, text }: TimedCue) => end - start < WORD && !!text;
  if (cues.filter(isWord).length < (3 * cues.length) / 4) return cues;
  const phrases: TimedCue[] = [];
  for (const cue of cues) {
    const last = phrases.at(-1);
    const goesOn = last && cue.start - last.end < TOUCHING && cue.end - last.start < LONGEST;
    if (!goesOn || SENTENCE_END.test(last.text ?? '') || CLAUSE_END.test(last.text ?? '')) phrases.push({ ...cue });
    else Object.assign(last, { end: Math.max(last.end, cue.end), text: `${last.text} ${cue.text}` });
  }
  return phrases;
}

/** Cues that start together make one line, and a cue ends where the next begins. */
function draftsOf(cues: readonly TimedCue[]): Draft[] {
  const timed = cues.filter(({ start, end }) => end >= start).sort((a, b) => a.start - b.start);
  const sorted = phrasesOf(timed).filter(({ start, end }) => end - start >= SHORTEST);
  const usable = sorted.filter(({ start, end }, i) => end - start <= LONGEST || !(sorted[i + 1]?.start < end - 1));
  const drafts: Draft[] = [];
  for (const draft of usable.map(draftOf)) {
    const last = drafts.at(-1);
    if (last && draft.start - last.start < SHORTEST) {
      last.end = Math.min(Math.max(last.end, draft.end), last.start + LONGEST);
      if (last.voice !== 'spoken' && draft.voice !== 'silent') [last.voice, last.words] = [draft.voice, draft.words];
    } else if (!(last?.voice === 'spoken' && draft.voice !== 'spoken' && draft.start < last.end)) {
      if (last) last.end = Math.min(last.end, draft.start);
      drafts.push(draft);
    }
  }
  return drafts;
}

function markVerses(drafts: readonly Draft[]): void {
  const isEven = (values: number[]) => Math.max(...values) - Math.min(...values) < VERSE.seconds;
  for (let i = VERSE.lines; i <= drafts.length; i++) {
    const run = drafts.slice(i - VERSE.lines, i);
    const periods = run.slice(1).map(({ start }, n) => start - run[n].start);
    if (!isEven(periods) || !isEven(run.map(({ start, end }) => end - start))) continue;
    for (const draft of run) if (draft.voice === 'spoken') draft.voice = 'sung';
  }
}

export function linesOf(cues: readonly TimedCue[]): Line[] {
  const drafts = draftsOf(cues);
  markVerses(drafts);
  const paces = drafts.flatMap(({ start, end, words }) => (words ? [(end - start) / words.length] : []));
  const pace = paces.sort((a, b) => a - b)[paces.length >> 1];
  const secondsOf = ({ words }: Draft) => (words ? words.length * pace : Infinity);
  const isPunctuated = drafts.filter(({ words }) => SENTENCE_END.test(words)).length > drafts.length / 10;

  const pauses = drafts.slice(1).map(({ start }, i) => start - drafts[i].end);
  const usualPause = Math.min(BREAK.most, pauses.toSorted((a, b) => a - b)[Math.floor(BREAK.share * pauses.length)]);

  function openingAfter(last: Draft, pause: number): Opening {
    if (pause >= SILENCE || last.voice === 'silent') return 'silence';
    if (pause >= TOUCHING) return 'gap';
    if (last.end - last.start > HELD * secondsOf(last) + 1) return 'held';
    if (SENTENCE_END.test(last.words)) return 'sentence';
    return !isPunctuated || CLAUSE_END.test(last.words) ? 'clause' : 'word';
  }

  return drafts.map((draft, i) => {
    const { start, end, voice } = draft;
    const pauseBefore = pauses[i - 1] ?? Infinity;
    return {
      start,
      end,
      voice,
      opening: openingAfter(drafts[i - 1], pauseBefore),
      voiceEnd: Math.min(end, start + Math.max(SHORTEST, secondsOf(draft))),
      hasStop: INNER_STOP.test(draft.words),
      pauseBefore,
      pauseAfter: pauses[i] ?? Infinity,
      ...(i > 0 && pauseBefore >= LONG_PAUSE && { withoutBreak: usualPause }),
    };
  });
}

/** The lines without those that a pause longer than the media parts from the rest: a slate, or a credit with a wild time. */
export function bodyOf(lines: readonly Line[], mediaSeconds = 0): Line[] {
  const parts: Line[][] = [[]];
  for (const [i, line] of lines.entries()) {
    if (i && line.pauseBefore > Math.max(WILD_PAUSE, mediaSeconds)) parts.push([]);
    parts[parts.length - 1].push(line);
  }
  return parts.reduce((a, b) => (b.length > a.length ? b : a));
}

/** Seconds from the first line's start to the last's. */
export const spanOfLines = (lines: readonly Line[]): number => lines[lines.length - 1].start - lines[0].start;
