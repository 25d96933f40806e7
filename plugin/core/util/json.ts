// `JSON.parse` words its errors differently in each engine, and some give no place. This finds the fault again.
import { DoukiError, type ErrorCode } from './errors.ts';

/** A number or a literal. At the end of the text, the start of one will do. */
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])|true|false|null|[\w.+-]+$/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4}|(?:u[\da-fA-F]{0,3})?$)/y;

interface Fault {
  at: number;
  what: string;
}

/** Parses JSON. An error is `truncated`, or else has `code` and says what is wrong with `subject`, and where. */
export function parseJson(text: string, subject: string, code: ErrorCode): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const fault = findFault(text.trimEnd());
    if (!fault) throw new DoukiError('truncated', `${subject} is truncated: its JSON ends early`, { cause });
    throw new DoukiError(code, `${subject} is not valid JSON: ${fault.what} at ${placeIn(text, fault.at)}`, { cause });
  }
}

/** An offset as an editor shows it. */
export function placeIn(text: string, offset: number): string {
  let [line, start] = [1, 0];
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', start)) {
    line++;
    start = at + 1;
  }
  return `line ${line}, column ${offset - start + 1}`;
}

/** The first fault. There is none in a text that only ends early. */
function findFault(text: string): Fault | undefined {
  const closers: string[] = [];
  let expected: 'value' | 'key' | ':' | ',' = 'value';
  let previous = -1;

  for (let at = 0; at < text.length; at++) {
    const sign = text[at];
    if (' \t\r\n'.includes(sign)) continue;
    const closer = closers.at(-1);
    const start = at;
    if (sign === closer && text[previous] === ',') return { at: previous, what: `a trailing comma before ${sign}` };
    if (sign === closer && (expected === ',' || '[{'.includes(text[previous]))) {
      closers.pop();
      expected = ',';
    } else if (expected === ',' || expected === ':') {
      if (!closer) return unexpected(text, at, 'nothing more');
      if (sign !== expected) return unexpected(text, at, expected === ':' ? 'a colon' : `a comma or ${closer}`);
      expected = sign === ',' && closer === '}' ? 'key' : 'value';
    } else if (sign === '"') {
      const end = endOfString(text, at);
      if (typeof end !== 'number') return end;
      at = end;
      expected = expected === 'key' ? ':' : ',';
    } else if (expected === 'key') return unexpected(text, at, 'a name in double quotes');
    else if (sign === '{' || sign === '[') {
      closers.push(sign === '{' ? '}' : ']');
      expected = sign === '{' ? 'key' : 'value';
    } else {
      SCALAR.lastIndex = at;
      if (!SCALAR.test(text)) return unexpected(text, at, 'a value');
      at = SCALAR.lastIndex - 1;
      expected = ',';
    }
    previous = start;
  }
  return undefined;
}

function endOfString(text: string, start: number): number | Fault {
  let at = start + 1;
  for (; at < text.length && text[at] !== '"'; at++) {
    if (text[at] < ' ') return { at, what: 'a line break or control character inside a string' };
    if (text[at] !== '\\') continue;
    ESCAPE.lastIndex = at++;
    if (!ESCAPE.test(text)) return { at: at - 1, what: 'a backslash that starts no escape' };
  }
  return at;
}

function unexpected(text: string, at: number, wanted: string): Fault {
  if (/^\/[/*]/.test(text.slice(at, at + 2))) return { at, what: 'a comment' };
  const found = /^(?:\w+|[^\p{C}\p{Z}])/u.exec(text.slice(at, at + 20))?.[0];
  const code = `U+${text.charCodeAt(at).toString(16).toUpperCase().padStart(4, '0')}`;
  return { at, what: `expected ${wanted} but found ${found ?? code}` };
}
