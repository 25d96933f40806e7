import type { AudioConfig, Packet } from '../../../core/containers/types.ts';

export interface Pcm {
  channels: Float32Array[];
  sampleRate: number;
}

/** Decodes packets with no memory of earlier ones. */
export interface BatchDecoder {
  /**
   * The audio ends where the last packet does; decoders differ in how much they drop at the start.
   * Undefined if the browser lacks the codec. Rejects if the packets are bad.
   */
  decode(config: AudioConfig, packets: readonly Packet[]): Promise<Pcm | undefined>;
  dispose(): void;
}

/** Without WebCodecs, only the main thread can decode. This asks it to. */
export interface DecodeRequest {
  type: 'decode';
  id: number;
  file: Uint8Array<ArrayBuffer>;
  sampleRate: number;
}
