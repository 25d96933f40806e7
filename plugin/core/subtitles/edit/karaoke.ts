// A line's syllables, and the karaoke tags that time them.
import type { TimeRange } from '../../time/ranges.ts';
import { toNumber } from '../ass/model.ts';
import { editText, splitText, type Piece, type Tag } from '../ass/tags.ts';
import { rawOf, tokensOf, visibleOf, type Token } from './visible-text.ts';

/** What a person types between two syllables. */
export const TYPED_MARK = '|';
/** The same in a line whose syllables are not timed yet. It is a comment, so renderers draw nothing. */
export const HIDDEN_MARK = '{|}';

const CJK = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u;
/** Small kana, the long vowel mark and combining jamo are sung with the character before them. */
const JOINS_PREVIOUS = /[ぁぃぅぇぉゃゅょゎっァィゥェォャュョヮッーｧ-ｰﾞﾟ\u1160-\u11ff]/u;
const SUNG = /[\p{L}\p{N}]/u;
const OPENING = /[\p{Ps}\p{Pi}]/u;

const isKaraoke = (piece: Piece): piece is Tag => piece.kind === 'tag' && /^k/i.test(piece.name);
export const hasKaraoke = (text: string) => splitText(text).some(isKaraoke);

export function withoutKaraoke(text: string): string {
  return editText(text, (piece) => (isKaraoke(piece) ? '' : undefined)).replace(/(?<!\\)\{\|?\}/g, '');
}

/** Seconds from a line's start to the end of the syllables in `text`. */
export function karaokeLength(text: string): number {
  const advance = (time: number, { name, args }: Tag) => (name === 'kt' ? 0 : time) + toNumber(args[0]);
  return splitText(text).filter(isKaraoke).reduce(advance, 0) / 100;
}

/**
 * Divides a line at its marks, and at its karaoke tags or, if it has none, into words and CJK characters. Marks and
 * karaoke tags are taken out. Punctuation is never a syllable of its own.
 */
function divide(text: string): Token[][] {
  const isTimed = hasKaraoke(text);
  const syllables: Token[][] = [[]];
  let [isMarked, isAfterSpace, lastSung] = [false, false, ''];
  for (const token of tokensOf(text)) {
    const { raw, visible } = token;
    if (!visible || visible === TYPED_MARK) {
      isMarked ||= visible === TYPED_MARK || raw.includes(HIDDEN_MARK) || hasKaraoke(raw);
      if (!visible) syllables[syllables.length - 1].push({ raw: withoutKaraoke(raw), visible });
      continue;
    }
    const canStart = SUNG.test(visible) || OPENING.test(visible);
    const isNextCharacter = (CJK.test(visible) || CJK.test(lastSung)) && !JOINS_PREVIOUS.test(visible);
    if (lastSung && canStart && (isMarked || (!isTimed && (isAfterSpace || isNextCharacter)))) {
      syllables.push([]);
      lastSung = '';
    }
    syllables[syllables.length - 1].push(token);
    if (canStart) [isMarked, isAfterSpace] = [false, false];
    isAfterSpace ||= /\s/.test(visible);
    if (SUNG.test(visible) && !(lastSung && JOINS_PREVIOUS.test(visible))) lastSung = visible;
  }
  return syllables;
}

/** What is tapped for, in order. None if the line has nothing to sing. */
export function syllablesOf(text: string): string[] {
  const syllables = divide(text).map(visibleOf);
  return syllables.some((syllable) => SUNG.test(syllable)) ? syllables : [];
}

/** Gives each of `syllablesOf(text)` a fill over its time, in a line that starts at `lineStart`. Other tags stay. */
export function withKaraoke(text: string, lineStart: number, times: readonly TimeRange[]): string {
  // Ends are rounded rather than lengths, so that errors do not add up along the line.
  let reached = Math.round(lineStart * 100);
  const until = (time: number) => {
    const length = Math.max(0, Math.round(time * 100) - reached);
    reached += length;
    return length;
  };
  const timed = divide(text).map((tokens, i) => {
    const rest = until(times[i].start);
    const tags = `${rest ? `{\\k${rest}}` : ''}{\\kf${until(times[i].end)}}`;
    const first = tokens.findIndex(({ visible }) => visible);
    return rawOf(tokens.slice(0, first)) + tags + rawOf(tokens.slice(first));
  });
  return timed.join('');
}
