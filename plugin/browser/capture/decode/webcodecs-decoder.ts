import { sameConfig } from '../../../core/containers/codecs.ts';
import type { AudioConfig, Packet } from '../../../core/containers/types.ts';
import { decoderConfigOf } from './decoder-config.ts';
import type { BatchDecoder, Pcm } from './types.ts';

/** Decodes with WebCodecs. One batch is in the decoder at a time, which is all the backpressure it needs. */
export class WebCodecsDecoder implements BatchDecoder {
  #decoder?: AudioDecoder;
  #config?: AudioConfig;
  #outputs: AudioData[] = [];

  async decode(config: AudioConfig, packets: readonly Packet[]): Promise<Pcm | undefined> {
    if (this.#decoder?.state !== 'configured' || !this.#config || !sameConfig(config, this.#config)) {
      this.dispose();
      const told = decoderConfigOf(config);
      // A config that is malformed, and not just unknown, is a rejection.
      const support = await AudioDecoder.isConfigSupported(told).catch(() => undefined);
      if (!support?.supported) return undefined;
      // An error also rejects `flush`.
      this.#decoder = new AudioDecoder({ output: (data) => this.#outputs.push(data), error: () => {} });
      this.#decoder.configure(told);
      this.#config = config;
    }
    try {
      // Browsers disagree on the timestamps that come out, so ours only have to rise, and not be negative.
      for (const { time, data } of packets) {
        const timestamp = Math.round((time - packets[0].time) * 1e6);
        this.#decoder.decode(new EncodedAudioChunk({ type: 'key', timestamp, data }));
      }
      await this.#decoder.flush();
      return join(this.#outputs);
    } finally {
      for (const data of this.#outputs.splice(0)) data.close();
    }
  }

  dispose(): void {
    if (this.#decoder && this.#decoder.state !== 'closed') this.#decoder.close();
    this.#decoder = undefined;
  }
}

function join(outputs: readonly AudioData[]): Pcm {
  // Firefox's Vorbis decoder gives an empty one, on which copyTo throws.
  const filled = outputs.filter(({ numberOfFrames }) => numberOfFrames > 0);
  // The format can change after the first frames, when HE-AAC was not announced.
  const { sampleRate = 1, numberOfChannels = 0 } = filled.at(-1) ?? {};
  const parts = filled.filter((data) => data.sampleRate === sampleRate && data.numberOfChannels === numberOfChannels);
  const length = parts.reduce((sum, { numberOfFrames }) => sum + numberOfFrames, 0);
  const channels = Array.from({ length: numberOfChannels }, () => new Float32Array(length));
  let at = 0;
  for (const data of parts) {
    copyPlanes(data, channels, at);
    at += data.numberOfFrames;
  }
  return { channels, sampleRate };
}

/** WebKit crashes the tab when it copies stereo audio in the layout that it already has, so this asks for the other. */
function copyPlanes(data: AudioData, channels: Float32Array[], at: number): void {
  const interleaved = data.format === 'f32-planar' && interleave(data);
  channels.forEach((samples, planeIndex) => {
    if (!interleaved) return data.copyTo(samples.subarray(at), { planeIndex, format: 'f32-planar' });
    for (let from = planeIndex, to = at; from < interleaved.length; from += channels.length) {
      samples[to++] = interleaved[from];
    }
  });
}

/** Undefined if the browser will not: planar is the only layout that it has to convert to. */
function interleave(data: AudioData): Float32Array | undefined {
  const samples = new Float32Array(data.numberOfFrames * data.numberOfChannels);
  try {
    data.copyTo(samples, { planeIndex: 0, format: 'f32' });
    return samples;
  } catch (error) {
    if ((error as Error).name === 'NotSupportedError') return undefined;
    throw error;
  }
}
