import { DoukiError } from '../../util/errors.ts';
import { textLines } from '../text-lines.ts';
import type { Warn } from '../types.ts';
import { quote } from '../warnings.ts';
import { readUnits } from './code-units.ts';
import { decodeAs } from './decode-as.ts';
import { guessCodePage } from './guess-code-page.ts';

const BYTE_ORDER_MARKS = [
  ['utf-8', '\xef\xbb\xbf'],
  ['utf-32le', '\xff\xfe\0\0'],
  ['utf-32be', '\0\0\xfe\xff'],
  ['utf-16le', '\xff\xfe'],
  ['utf-16be', '\xfe\xff'],
];
/** Names from Windows, iconv and Python that the Encoding Standard lacks, without their hyphens. */
const ALIASES = new Map(
  Object.entries({
    ...{
      cp932: 'shift_jis',
      shiftjis: 'shift_jis',
      cp936: 'gbk',
      cp949: 'euc-kr',
      cp950: 'big5',
      cp874: 'windows-874',
    },
    ...{ utf16: 'utf-16le', utf16le: 'utf-16le', utf16be: 'utf-16be', utf8sig: 'utf-8', latin1: 'windows-1252' },
    ...{ eucjp: 'euc-jp', euckr: 'euc-kr', macroman: 'macintosh' },
  }),
);
/**
 * Text in a code page is seldom valid UTF-8 for long. With this many good characters to a bad one, it is damaged UTF-8.
 * A judgement.
 */
const GOOD_PER_BAD = 4;
/** Every format has one of these. */
const SIGN_OF_TIMES = /\d:\d|\d\}\{|\d\]\[|begin|<sync|<timedtext|tStartMs|BPM/i;
/** Where XML and UltraStar name their encoding. */
const DECLARATION = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)|[\r\n]#ENCODING: *([\w-]+)/i;

/** Decodes by the first that applies: a byte-order mark, `wanted`, the shape of UTF-16 or UTF-8, a declaration, a guess. */
export function decodeText(
  bytes: Uint8Array,
  wanted: string | undefined,
  warn: Warn,
): { text: string; encoding: string } {
  const named = wanted === undefined ? undefined : encodingNamed(wanted);
  if (wanted !== undefined && !named) {
    throw new DoukiError('invalid-argument', `unknown encoding ${quote(wanted)}: try windows-1252, shift_jis or gbk`);
  }
  const head = readUnits(bytes.subarray(0, 1024));
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => head.startsWith(mark))?.[0];
  const encoding = marked ?? named ?? wideEncoding(head) ?? narrowEncoding(bytes, head, warn);
  const text = decodeAs(bytes, encoding);

  if (text.includes('\ufffd')) {
    for (const line of textLines(text)) {
      if (line.text.includes('\ufffd')) warn(`a character here cannot be read as ${encoding}`, line.number);
    }
  }
  return { text, encoding };
}

function encodingNamed(label: string): string | undefined {
  const bare = label.toLowerCase().replace(/[-_ ]/g, '');
  const windowsPage = /^(?:cp|win|windows)?(125\d)$/.exec(bare)?.[1];
  try {
    return new TextDecoder(windowsPage ? `windows-${windowsPage}` : (ALIASES.get(bare) ?? label)).encoding;
  } catch {
    return undefined;
  }
}

/** Every format starts with ASCII, so in UTF-16 every other byte is zero. */
function wideEncoding(head: string): string | undefined {
  const zeros = [0, 0];
  for (let at = 0; at < head.length; at++) if (head[at] === '\0') zeros[at % 2]++;
  if (Math.abs(zeros[0] - zeros[1]) < head.length / 8) return undefined;
  return zeros[0] > zeros[1] ? 'utf-16be' : 'utf-16le';
}

function narrowEncoding(bytes: Uint8Array, head: string, warn: Warn): string {
  const asUtf8 = decodeAs(bytes, 'utf-8');
  let [good, bad] = [0, 0];
  for (let at = 0; at < asUtf8.length; at++) {
    const code = asUtf8.charCodeAt(at);
    if (code === 0xfffd) bad++;
    else if (code > 0x7f) good++;
  }
  // A binary file has no encoding to ask about; it is refused next for what it is.
  if (good >= bad * GOOD_PER_BAD || head.includes('\0\0') || !SIGN_OF_TIMES.test(asUtf8)) return 'utf-8';

  const [, ofXml, ofSong] = DECLARATION.exec(`\n${head}`) ?? [];
  const declared = encodingNamed(ofXml ?? ofSong ?? 'utf-8');
  return declared && !declared.startsWith('utf') ? declared : guessCodePage(bytes, warn);
}
