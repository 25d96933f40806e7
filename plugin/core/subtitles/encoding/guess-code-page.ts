// General detectors need hundreds of bytes of prose, and a song's subtitles may have a dozen that are not ASCII.
// This one reads just those words in each code page, and picks the one in which they are most likely.
import { DoukiError } from '../../util/errors.ts';
import type { Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { CODE_PAGES, type CodePage } from './code-pages.ts';
import { readUnits, unitLayout, writeUnits } from './code-units.ts';
import { decodeAs } from './decode-as.ts';
import { negativeLogLikelihood } from './language-model.ts';

// These thresholds are judgements, on the scale of the costs in language-model.ts.

/** Bytes of words that are scored. More take longer, and seldom change the answer. */
const SAMPLE_BYTES = 2000;
/** A file that repeats the same few words is not searched further than this for new ones. */
const MAX_WORDS = 20_000;
/** The least log-likelihood ratio over the runner-up, in bits. Higher refuses more short, sound files. */
const MIN_MARGIN = 3;
/** With a smaller margin than this, the guess comes with a warning. */
const CONFIDENT_MARGIN = 12;
/** Real text costs about 5 bits a byte. Past this, the file is in none of the code pages. */
const MAX_BITS_PER_BYTE = 8.5;

interface Candidate {
  encoding: string;
  words: string[];
  bits: number;
}

/** The code page of text that is not Unicode. Throws where it could as well be another. */
export function guessCodePage(bytes: Uint8Array, warn: Warn): string {
  const sample = sampleWords(bytes);
  const candidates = CODE_PAGES.flatMap((page) => scoreAs(sample, page) ?? []).sort((a, b) => a.bits - b.bits);
  const [best] = candidates;
  const runnerUp = candidates.find(({ words }) => words.join() !== best.words.join());
  if (!runnerUp) return best.encoding;

  const word = Math.max(
    0,
    best.words.findIndex((one, index) => one !== runnerUp.words[index]),
  );
  const [first, second] = [best, runnerUp].map(({ encoding, words }) => `${encoding} (${quote(words[word] ?? '')})`);
  const remedy = 'name it with --encoding or the encoding option';
  const margin = runnerUp.bits - best.bits;
  if (margin < MIN_MARGIN || best.bits > MAX_BITS_PER_BYTE * sample.length) {
    throw new DoukiError(
      'invalid-subtitles',
      `the encoding is unclear: it could be ${first}, ${second} or another; ${remedy}`,
    );
  }
  if (margin < CONFIDENT_MARGIN) warn(`the encoding was guessed to be ${first}; if that is wrong, ${remedy}`);
  return best.encoding;
}

/**
 * The distinct words that hold a byte beyond ASCII, one to a line, each with the ends of any ASCII words beside it.
 * No byte below `0` is ever part of a character.
 */
function sampleWords(bytes: Uint8Array): Uint8Array {
  const words = new Set<string>();
  let size = 0;
  for (let at = 0, seen = 0; at < bytes.length && size < SAMPLE_BYTES && seen < MAX_WORDS; at++) {
    if (bytes[at] < 0x80) continue;
    seen++;
    let start = at;
    while (start > 0 && at - start < 8 && bytes[start - 1] >= 0x30 && bytes[start - 1] < 0x80) start--;
    while (at < bytes.length && bytes[at] >= 0x30) at++;
    const [before, after] = [bytes.subarray(Math.max(0, start - 3), start), bytes.subarray(at, at + 3)];
    const word =
      (/^[a-z]{2} $/i.exec(readUnits(before))?.[0] ?? '') +
      readUnits(bytes.subarray(start, Math.min(at, start + SAMPLE_BYTES))) +
      (/^ [a-z]{2}$/i.exec(readUnits(after))?.[0] ?? '');
    if (!words.has(word)) size += word.length;
    words.add(word);
  }
  return writeUnits(`${[...words].join('\n')}\n`, unitLayout(''));
}

function scoreAs(sample: Uint8Array, page: CodePage): Candidate | undefined {
  let text: string;
  try {
    text = decodeAs(sample, page.encoding);
  } catch {
    // A Node built with a small ICU lacks most code pages.
    return undefined;
  }
  // The letter of ASS's line break is no part of the word beside it.
  const prose = text.replace(/\\[Nnh]/g, '  ');
  const bits =
    page.priorBits + Math.min(...page.languages.map((language) => negativeLogLikelihood(prose, page, language)));
  return { encoding: page.encoding, words: text.split('\n'), bits };
}
