// The negative log-likelihood of a text in a language, in bits. The models are crude and not normalised: unigram ranks,
// and a few bigram penalties. That is enough, because a wrong code page incurs a penalty in nearly every word.
import type { CodePage } from './code-pages.ts';
import { decodeAs } from './decode-as.ts';

/**
 * What each kind of character costs. Only the differences matter. Like the other costs in this file, they are
 * judgements, not frequencies counted in a corpus.
 */
const BITS = {
  /** A double-byte character may swallow an ASCII byte, so those are not free. */
  ascii: 4.5,
  punctuation: 6,
  symbol: 12,
  foreignLetter: 14,
  impossible: 30,
  capital: 2,
  /** Two characters that do not belong side by side. */
  unlikelyBigram: 7,
  /** A word in another script next to a Latin one. */
  scriptChange: 3,
  /** Each further accented letter in a row. */
  accentRun: 2.5,
  kana: 6.5,
  borrowedLetter: 9,
  commonCjk: 7.5,
  everydayCjk: 13,
  rareCjk: 19,
};
const PUNCTUATION = /[…“”„‘’–—«»¿¡°\u00a0、。，！？：「」『』（）～・ー♪\u3000]/;
const LETTER = /[\p{L}\p{M}]/u;
const ASCII_LETTER = /[a-z]/i;
const BESIDE_LATIN_WORD = /[a-z] (?=[^ -~\n])|[^ -~\n] (?=[a-z])/gi;

export function negativeLogLikelihood(text: string, page: CodePage, language: string): number {
  const characters = [...text];
  let bits = page.script === 'latin' ? 0 : (text.match(BESIDE_LATIN_WORD)?.length ?? 0) * BITS.scriptChange;
  let run = 0;
  for (const [index, character] of characters.entries()) {
    const [before = ' ', after = ' '] = [characters[index - 1], characters[index + 1]];
    const isLetter = character > '\x7f' && LETTER.test(character);
    if (/\p{Ll}/u.test(before) && /\p{Lu}/u.test(character) && (isLetter || run)) bits += BITS.unlikelyBigram;

    if (character <= '\x7f') bits += BITS.ascii;
    else if (/[\p{Cc}\p{Co}\ufffd]/u.test(character)) bits += BITS.impossible;
    else if (!isLetter || character === 'ー') {
      bits += PUNCTUATION.test(character) ? BITS.punctuation : BITS.symbol;
      const insideWord = LETTER.test(before) && LETTER.test(after) && !'’…—\u00a0'.includes(character);
      if (insideWord && page.script !== 'cjk') bits += BITS.unlikelyBigram;
    } else {
      bits += page.script === 'cjk' ? cjkBits(character, page, language) : letterBits(character, language);
      if (page.script === 'latin') bits += Math.min(run, 3) * BITS.accentRun;
      else bits += [before, after].filter((other) => ASCII_LETTER.test(other)).length * BITS.unlikelyBigram;
    }
    run = isLetter ? run + 1 : 0;
  }
  return bits;
}

/** Letter frequencies fall off about exponentially with rank; the rarest is some 5 bits rarer than the commonest. */
function letterBits(letter: string, alphabet: string): number {
  const lower = alphabet.includes(letter) ? letter : letter.toLowerCase();
  const rank = alphabet.indexOf(lower);
  if (rank < 0) return BITS.foreignLetter;
  return 3 + (5 * rank) / Math.max(alphabet.length, 12) + (lower === letter ? 0 : BITS.capital);
}

function cjkBits(character: string, page: CodePage, commonest: string): number {
  // Chinese subtitles often carry the Japanese lyrics too.
  if (/[ぁ-ヶ]/.test(character)) return /jis|jp/.test(page.encoding) ? BITS.kana : BITS.kana + 1.5;
  // Each of these code pages holds the Cyrillic and Greek alphabets too.
  if (/[α-ωа-яё]/i.test(character)) return BITS.borrowedLetter;
  if (commonest.includes(character)) return BITS.commonCjk;
  return everydayCharacters(page).has(character) ? BITS.everydayCjk : BITS.rareCjk;
}

const everydayByPage = new Map<CodePage, Set<string>>();

function everydayCharacters(page: CodePage): Set<string> {
  let characters = everydayByPage.get(page);
  if (!characters) {
    const [encoding, first, last] = page.everyday ?? [page.encoding, 0, 0];
    const lowestTrail = encoding === 'gbk' || encoding === 'euc-kr' ? 0xa1 : 0x40;
    const bytes: number[] = [];
    // A line feed after each code brings the decoder back in step after one that is not assigned.
    for (let code = first; code <= last; code++) if ((code & 255) >= lowestTrail) bytes.push(code >> 8, code & 255, 10);
    const lines = decodeAs(Uint8Array.from(bytes), encoding).split('\n');
    characters = new Set(lines.filter((line) => line.length === 1));
    everydayByPage.set(page, characters);
  }
  return characters;
}
