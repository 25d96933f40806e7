/** A ByteSource over bytes in memory. */
export const sourceOf = (...parts) => {
  const bytes = Buffer.concat(parts);
  return { size: bytes.length, read: async (start, end) => new Uint8Array(bytes.subarray(start, end)) };
};

/** The whole of a Splice of `source`. */
export async function bytesOfSplice({ pieces }, source) {
  const parts = [];
  for (const piece of pieces)
    parts.push(piece instanceof Uint8Array ? piece : await source.read(piece.start, piece.end));
  return Buffer.concat(parts);
}
