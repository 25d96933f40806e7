/** A `.lzma` stream that spells out every byte. It saves nothing, and is a hundred times quicker than the real encoder. */
export function literalLzma(bytes) {
  // With lc, lp and pb all 0, there is one context: slot 0 says "a literal", and slots 1 to 255 are its bit tree.
  const odds = new Uint16Array(256).fill(1024);
  const output = [0];
  let [low, range] = [0, 0xffffffff];

  function shiftOut() {
    for (let i = output.length - 1, carry = low >= 2 ** 32; carry; i--)
      carry = (output[i] = (output[i] + 1) & 255) === 0;
    output.push(low >>> 24);
    low = (low << 8) >>> 0;
  }

  function put(slot, bit) {
    const bound = (range >>> 11) * odds[slot];
    if (bit) low += bound;
    range = bit ? range - bound : bound;
    odds[slot] += bit ? -(odds[slot] >> 5) : (2048 - odds[slot]) >> 5;
    if (range >= 2 ** 24) return;
    range *= 256;
    shiftOut();
  }

  for (const byte of bytes) {
    put(0, 0);
    for (let shift = 7; shift >= 0; shift--) put((256 | byte) >> (shift + 1), (byte >> shift) & 1);
  }
  for (let i = 0; i < 4; i++) shiftOut();

  const header = Buffer.alloc(13);
  header.writeUInt32LE(4096, 1);
  header.writeUInt32LE(bytes.length, 5);
  return Buffer.concat([header, Buffer.from(output)]);
}
