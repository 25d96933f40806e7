// What says that lines are sung or spoken: the names of styles and chapters, tags, notes and punctuation.
import { lengthOf, overlapOf } from '../../time/ranges.ts';
import type { AssEvent } from '../ass/model.ts';
import { parseTags } from '../ass/parse-tags.ts';
import { splitText } from '../ass/tags.ts';
import { rangeOf, type Stretch, stretchesOf, wordsOf } from './stretches.ts';

export type SongKind = 'opening' | 'ending' | 'insert';

/** Lyrics are seldom punctuated. Lines are speech if this share of them end as sentences do. */
const SPOKEN_SENTENCES = 0.6;
/** A speaker takes turns with this many of the dialogue's lines, and is on screen for at most this share of their time. */
const TURNS = { lines: 3, overlap: 0.15 };

const KIND_WORDS: Record<SongKind, string> = {
  opening: '(?:nc)?op|opening|abertura|apertura|vorspann|опенинг|オープニング|片[头頭]曲?|오프닝',
  ending: '(?:nc)?ed|ending|encerramento|abspann|эндинг|エンディング|片尾曲?|엔딩',
  insert: 'insert|挿入歌|插曲',
};
const KINDS = Object.keys(KIND_WORDS) as SongKind[];
const anyWord = (words: string) => new RegExp(`(?<!\\p{L})(?:${words})(?!\\p{L})`, 'u');
const KIND_NAMES = KINDS.map((kind) => anyWord(KIND_WORDS[kind] + (kind === 'ending' ? '|end' : '')));
const SUNG_NAME = anyWord(`${Object.values(KIND_WORDS).join('|')}|songs?|lyrics?|kara(oke)?|romaji|kanji|歌[詞词]`);
/** A copy of the dialogue's style may be for anything, so `Default - Copy` or `Main OP` is not named as speech. */
const DIALOGUE_NAME = /^(default|main|dialog(ue)?|italics?)$/;
const UNSUNG_NAME = /\b(flashback|thoughts?|narrat(or|ion)|preview|recap|signs?|notes?|credits?|staff|title)\b/;

/** A whole title, so that "Opening the vault" is none. A number, or the song's name after a mark, may follow. */
const titled = (words: string) =>
  new RegExp(`^[\\d\\s.:-]*(?:${words})(?: (?:song|theme|credits|titles))?\\s*\\d*\\s*(?:$|[-–:("“「[])`, 'u');
const CHAPTER_TITLES = [
  titled(`${KIND_WORDS.opening}|intro|theme|main titles?|title sequence|générique de début`),
  titled(`${KIND_WORDS.ending}|outro|(?:end |closing )?credits|générique de fin`),
  titled(`${KIND_WORDS.insert}|song`),
];

/** `OPRomaji2` becomes `op romaji 2`. */
function nameWords(name: string): string {
  return name.replace(/([a-z])(?=[A-Z\d])|([A-Z])(?=[A-Z][a-z]|\d)|_/g, '$1$2 ').toLowerCase();
}

export const isDialogueName = (style: string): boolean => DIALOGUE_NAME.test(nameWords(style));

export const isSpokenName = (style: string): boolean => isDialogueName(style) || UNSUNG_NAME.test(nameWords(style));

export const isSungName = (style: string): boolean => SUNG_NAME.test(nameWords(style)) && !isSpokenName(style);

/** `Ed` may as well be a character. */
export const mayBePerson = (style: string): boolean =>
  /^Ed(?![a-z])/.test(style) && !SUNG_NAME.test(nameWords(style.slice(2)));

/** The kind of song that styles are named for, if they agree. */
export function kindInStyles(styles: Iterable<string>): SongKind | undefined {
  const names = [...styles].map(nameWords).join(' ');
  const [opening, ending, insert] = KIND_NAMES.map((pattern) => pattern.test(names));
  if (opening !== ending) return opening ? 'opening' : 'ending';
  return insert ? 'insert' : undefined;
}

export const kindInChapter = (title: string): SongKind | undefined =>
  KINDS.find((_, i) => CHAPTER_TITLES[i].test(title.slice(0, 200).normalize('NFKC').toLowerCase()));

export function hasKaraoke(text: string): boolean {
  return (
    /\\k/i.test(text) &&
    parseTags(splitText(text)).some(({ tags }) => tags.some(({ k, K, kf, ko }) => (k ?? K ?? kf ?? ko) !== undefined))
  );
}

/** Whether a line has karaoke, or a note beside words. Captions also put notes around a description, or alone. */
export function isSung(event: AssEvent): boolean {
  if (hasKaraoke(event.text)) return true;
  const words = wordsOf(event);
  return /[♪♫♬♩🎵🎶]|^# .* #$/u.test(words) && /\p{L}/u.test(words.replace(/\[[^[\]]*\]|\([^()]*\)/g, ''));
}

export const mostly = (events: readonly AssEvent[], test: (event: AssEvent) => boolean): boolean =>
  events.filter(test).length > events.length / 2;

export const isTypeset = ({ text }: AssEvent): boolean => /\\(?:pos|move)\(/.test(text);

export const isPunctuated = ({ events }: Stretch): boolean =>
  events.filter((event) => /[.?!。？！؟।]["”’»」]?$/.test(wordsOf(event))).length >= SPOKEN_SENTENCES * events.length;

/** Whether its lines alternate with those of `dialogue`. A song goes on while people talk. */
export function takesTurns(stretch: Stretch, dialogue: readonly AssEvent[]): boolean {
  const between = dialogue.map(rangeOf).filter(({ start, end }) => start >= stretch.start && end <= stretch.end);
  const shown = stretchesOf(stretch.events, 0);
  const turns = between.filter((line) =>
    shown.every((own) => lengthOf(overlapOf(own, line)) <= TURNS.overlap * lengthOf(line)),
  );
  // A song's break may be filled with dialogue, but that is one turn.
  const gaps = new Set(turns.map(({ end }) => shown.findIndex((own) => own.end > end)));
  return gaps.size >= TURNS.lines && turns.length >= (1 - TURNS.overlap) * between.length;
}
