import type { DecodeRequest, Pcm } from './types.ts';

/** The page's side of `PageDecoder`. Gives no channels if the browser cannot decode the file. */
export async function decodeFile({ file, sampleRate }: DecodeRequest): Promise<Pcm> {
  try {
    // decodeAudioData resamples to its context's rate, so the context gets the audio's own.
    const audio = await new OfflineAudioContext(1, 1, sampleRate).decodeAudioData(file.buffer);
    const channels = Array.from({ length: audio.numberOfChannels }, (_, i) => audio.getChannelData(i).slice());
    return { channels, sampleRate };
  } catch {
    return { channels: [], sampleRate };
  }
}
