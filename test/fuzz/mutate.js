// Mutators take a seed and a source of numbers in [0, 1), and give a new value. They never change the seed.

export const below = (limit, random) => Math.floor(random() * limit);
export const pick = (items, random) => items[below(items.length, random)];

/** From 1 to `limit`, with each order of magnitude as likely as the next. */
const anyScale = (limit, random) => Math.floor(limit ** random());

/** Large enough for quadratic work to trip the watchdog, and small enough for linear work to be quick. */
const MAX_GROWTH = 400_000;

const EDGES = [
  0,
  1,
  2,
  7,
  8,
  9,
  0x7f,
  0x80,
  0xff,
  0x7fff,
  0xffff,
  0x100000,
  0xffffff,
  0x7fffffff,
  2 ** 31,
  2 ** 32 - 1,
];
const NUMBERS = [...EDGES, -1, -0, 0.5, 1e-300, 86_400, 1e21, 1e308, -1e308, 2 ** 53, Infinity, NaN];

const splice = (bytes, at, removed, added) =>
  Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
const overwrite = (bytes, at, added) => splice(bytes, at, added.length, added);
const repeated = (piece, random) =>
  Buffer.alloc(piece.length * anyScale(MAX_GROWTH / (piece.length || 1), random), piece.length ? piece : 0);

function edgeBytes(random) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(pick(EDGES, random));
  const tail = bytes.subarray(pick([0, 0, 2, 3], random));
  return random() < 0.8 ? tail : tail.reverse();
}

const BYTE_EDITS = [
  (bytes, at, random) => overwrite(bytes, at, Buffer.of(bytes[at] ^ (1 << below(8, random)))),
  (bytes, at, random) => overwrite(bytes, at, Buffer.of(below(256, random))),
  (bytes, at, random) => overwrite(bytes, at, edgeBytes(random)),
  (bytes, at, random) => overwrite(bytes, at & ~3, edgeBytes(random)),
  (bytes, at, random) =>
    overwrite(bytes, at, bytes.subarray(below(bytes.length, random)).subarray(0, anyScale(64, random))),
  (bytes, at, random) => splice(bytes, at, anyScale(64, random), Buffer.of()),
  (bytes, at, random) => splice(bytes, at, 0, repeated(bytes.subarray(at, at + anyScale(256, random)), random)),
  (bytes, at) => bytes.subarray(0, at),
];

/** Applies a few edits in a row, most often one. */
function stack(seed, random, edit) {
  let value = seed;
  for (let count = anyScale(6, random); count > 0; count--) value = edit(value);
  return value;
}

export const mutateBytes = (seed, random) =>
  stack(Buffer.from(seed), random, (bytes) => {
    // Headers come first, and are where most of the parsing is.
    const at = below(random() < 0.5 ? bytes.length : Math.min(bytes.length, 1024), random);
    return pick(BYTE_EDITS, random)(bytes, at, random);
  });

const WORDS = String.raw`{ } \ ( ) , : ; . - [ ] < > & " ' / = \N \h \t( \k \r \p1 \clip( \fn \fs \an \pos( \move( \fad(
  --> <i> </i> <span> <p> <br/> <font <!-- <![CDATA[ <!DOCTYPE &# &#x110000; &amp; __proto__ constructor $& [Events]
  [Fonts] Format: Style: Dialogue: fontname: NOTE 99999:59:59.99`
  .split(/\s+/)
  .concat(' ', '\t', '\n', '\n\n', '\r', '\0', '\ufeff', '\ud800', '\u2028', '歌', '😀');

/** Edits text by its words, numbers and lines, which gets further into a parser than editing bytes does. */
export const mutateText = (seed, random) =>
  stack(seed, random, (text) => {
    const parts = text.split(pick([/(?<=\n)/, /\b/, /\b/], random));
    const at = below(parts.length, random);
    const many = (piece) => piece.repeat(anyScale(MAX_GROWTH / (piece.length || 1), random));
    const numbers = parts.flatMap((part, i) => (/^\d/.test(part) ? i : []));
    const edits = [
      () => (parts[at] = ''),
      () => (parts[at] = pick(parts, random)),
      () => (parts[at] = pick(WORDS, random)),
      () => (parts[at] += pick(WORDS, random)),
      () => (parts[at] += many(pick(WORDS, random))),
      () => (parts[at] = many(parts.slice(at, at + anyScale(8, random)).join(''))),
      () => (parts[pick(numbers, random) ?? at] = String(pick(NUMBERS, random))),
    ];
    pick(edits, random)();
    return parts.join('');
  });

const ODD_VALUES = [null, true, '', 'landmarks', '../x', [], {}, [[]], [null], new Uint8Array(3)];

function changeValue(value, random) {
  if (value instanceof Uint8Array && random() < 0.8) return mutateBytes(value, random);
  if (typeof value === 'string' && random() < 0.8) return mutateText(value, random);
  if (typeof value === 'number' && random() < 0.8) return pick(NUMBERS, random);
  if (!value || typeof value !== 'object' || value instanceof Uint8Array || random() < 0.1)
    return pick(ODD_VALUES, random);

  const key = pick(Object.keys(value), random) ?? 0;
  if (Array.isArray(value)) {
    const copies = random() < 0.2 ? Array(anyScale(100, random)).fill(value[key]) : [changeValue(value[key], random)];
    return value.toSpliced(key, 1, ...copies);
  }
  const { [key]: chosen, ...others } = value;
  return random() < 0.1 ? others : { ...value, [key]: changeValue(chosen, random) };
}

/** Edits a tree of JSON or MessagePack values, so that it still decodes. */
export const mutateValue = (seed, random) => stack(seed, random, (value) => changeValue(value, random));
