export const SYNC_BYTE = 0x47;
export const PACKET_BYTES = 188;

/** Whether a packet starts there, and another after it. */
export const startsPackets = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === SYNC_BYTE && bytes[at + PACKET_BYTES] === SYNC_BYTE;
