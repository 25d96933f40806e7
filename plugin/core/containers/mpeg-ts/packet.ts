export const SYNC_BYTE = 0x47;
export const PACKET_BYTES = 188;

/** Whether a packet starts there, and another after it. */
export const startsPackets = (bytes: Uint8Array, at: number): boolean =>
  bytes[at] === SYNC_BYTE && bytes[at + PACKET_BYTES] === SYNC_BYTE;

export const TICKS_PER_SECOND = 90000;
/** Timestamps have 33 bits, so the clock wraps every 26.5 hours. */
export const WRAP_TICKS = 2 ** 33;

/** `ticks`, moved by whole wraps to lie as close to `near` as it can. */
export const unwrapTicks = (ticks: number, near: number): number =>
  ticks + WRAP_TICKS * Math.round((near - ticks) / WRAP_TICKS);
