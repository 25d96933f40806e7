/** A run of decoded audio. Chunks may be of any size, come in any order, overlap and leave gaps. */
export interface PcmChunk {
  /** One array of samples for each channel, all of one length. They are not kept after the call. */
  channels: readonly Float32Array[];
  /** Samples a second. */
  sampleRate: number;
  /** Media time of the first sample, in seconds. */
  time: number;
  /**
   * Media seconds that one second of this audio covers, where a player changed the speed and kept the pitch.
   * Default 1. Where the pitch changed too, divide `sampleRate` by the speed instead.
   */
  tempo?: number;
}

/** What a section's audio is recognised by. */
export interface Fingerprint {
  /** The fingerprinter that made it: `douki-peaks`, or `landmarks` for the original Douki's hashes. */
  name: string;
  /** The fingerprinter's parameters. */
  parameters: Readonly<Record<string, number>>;
  /** `tcode, hcode, tcode, hcode, …`, in order of time. */
  codes: Uint32Array;
}

/** The name of this package's fingerprinter. */
export const PEAKS = 'douki-peaks';
/** The name of the original Douki's fingerprinter. */
export const LANDMARKS = 'landmarks';
