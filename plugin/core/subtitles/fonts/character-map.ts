type Has = (codePoint: number) => boolean;

/** Reads a `cmap` table. Undefined where the font is mapped for symbols or by a legacy code page, not by Unicode. */
export function characterMap(cmap: DataView): Has | undefined {
  const subtables = Array.from({ length: Math.min(64, cmap.getUint16(2)) }, (_, i) => ({
    platform: cmap.getUint16(4 + 8 * i),
    encoding: cmap.getUint16(6 + 8 * i),
    offset: cmap.getUint32(8 + 8 * i),
  }));
  // Renderers use a Windows map where there is one, even if it is not Unicode and another is.
  const windows = subtables.filter(({ platform }) => platform === 3);
  const unicode = windows.length
    ? windows.filter(({ encoding }) => encoding === 1 || encoding === 10)
    : subtables.filter(({ platform }) => platform === 0);
  const offsetOf = (format: number) => unicode.find(({ offset }) => cmap.getUint16(offset) === format)?.offset;

  const [groups, segments] = [offsetOf(12), offsetOf(4)];
  if (groups !== undefined) return groupMap(cmap, groups);
  return segments === undefined ? undefined : segmentMap(cmap, segments);
}

/** Format 12: sorted groups of first character, last character and first glyph. */
function groupMap(cmap: DataView, offset: number): Has {
  const count = Math.min(cmap.getUint32(offset + 12), Math.floor((cmap.byteLength - offset - 16) / 12));
  const group = (index: number) => offset + 16 + 12 * index;
  return (codePoint) => {
    const index = firstAtLeast(count, (i) => cmap.getUint32(group(i) + 4), codePoint);
    return index < count && cmap.getUint32(group(index)) <= codePoint;
  };
}

/** Format 4: four columns that give each segment's end, start, glyph delta and offset into a list of glyphs. */
function segmentMap(cmap: DataView, offset: number): Has {
  const count = cmap.getUint16(offset + 6) >> 1;
  const cell = (column: number, index: number) => offset + 14 + (column ? 2 : 0) + 2 * (column * count + index);
  const read = (at: number) => (at + 2 <= cmap.byteLength ? cmap.getUint16(at) : 0);
  return (codePoint) => {
    const index = firstAtLeast(count, (i) => read(cell(0, i)), codePoint);
    const [start, delta, listOffset] = [1, 2, 3].map((column) => read(cell(column, index)));
    if (index === count || start > codePoint) return false;
    if (!listOffset) return ((codePoint + delta) & 0xffff) !== 0;
    return read(cell(3, index) + listOffset + 2 * (codePoint - start)) !== 0;
  };
}

function firstAtLeast(count: number, valueAt: (index: number) => number, wanted: number): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (valueAt(middle) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
