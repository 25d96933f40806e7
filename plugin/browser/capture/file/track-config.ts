import type { InputAudioTrack } from 'mediabunny';
import type { AudioConfig } from '../../../core/containers/types.ts';

/** Undefined if mediabunny does not know the codec. */
export async function configOf(track: InputAudioTrack): Promise<AudioConfig | undefined> {
  const config = await track.getDecoderConfig();
  if (!config) return undefined;
  const { codec, sampleRate, numberOfChannels, description: bytes } = config;
  const description = ArrayBuffer.isView(bytes)
    ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength).slice()
    : bytes && new Uint8Array(bytes);
  return { codec, sampleRate, numberOfChannels, description };
}
