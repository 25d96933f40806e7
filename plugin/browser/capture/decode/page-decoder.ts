import type { AudioConfig, Packet } from '../../../core/containers/types.ts';
import type { BatchDecoder, DecodeRequest, Pcm } from './types.ts';
import { wrapPackets } from './wrap-packets.ts';

/** Has the page decode with decodeAudioData, where there is no WebCodecs: on an insecure page, say. */
export class PageDecoder implements BatchDecoder {
  private readonly reply: (request: DecodeRequest) => void;
  private id = 0;
  private resolve?: (pcm?: Pcm) => void;

  constructor(reply: (request: DecodeRequest) => void) {
    this.reply = reply;
  }

  async decode(config: AudioConfig, packets: readonly Packet[]): Promise<Pcm | undefined> {
    const file = wrapPackets(config, packets);
    if (!file) return undefined;
    return new Promise((resolve) => {
      this.resolve = resolve;
      this.reply({ type: 'decode', id: ++this.id, file, sampleRate: config.sampleRate });
    });
  }

  /** Takes the page's answer. */
  receive(id: number, pcm: Pcm): void {
    if (id === this.id) this.resolve?.(pcm);
  }

  dispose(): void {
    this.resolve?.();
  }
}
