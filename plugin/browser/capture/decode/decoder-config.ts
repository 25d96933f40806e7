import { AAC_LC, AAC_SBR, readAacConfig, writeAacConfig } from '../../../core/containers/mpeg-audio/aac-config.ts';
import type { AudioConfig } from '../../../core/containers/types.ts';

/** Where OpusHead has its pre-skip, of two bytes (RFC 7845, section 5.1). */
const PRE_SKIP_AT = 10;

/** What to tell a decoder of a track, so that it gives every sample of each batch as it was coded. */
export function decoderConfigOf(config: AudioConfig): AudioConfig {
  const { codec, description } = config;
  if (!description) return config;
  if (codec === 'opus') {
    // A decoder drops the pre-skip at the start of every batch, and Shaka Packager's is 0.3 s. Our times count it.
    return { ...config, description: Uint8Array.from(description).fill(0, PRE_SKIP_AT, PRE_SKIP_AT + 2) };
  }
  if (!codec.startsWith('mp4a.40')) return config;
  const aac = readAacConfig(description);
  const { objectType, rateIndex, sampleRate, channelLayout } = aac;
  if (objectType !== AAC_SBR || rateIndex === 15 || !sampleRate || !channelLayout) return config;
  // In Chrome, hls.js 1.5, mpegts.js and flv.js label all AAC as HE-AAC, and WebCodecs then makes noise of AAC-LC.
  // The core alone is always true, and a decoder finds by itself whether there is SBR on top.
  const core = writeAacConfig({ ...aac, objectType: AAC_LC });
  return { ...config, codec: `mp4a.40.${AAC_LC}`, sampleRate, description: core };
}
