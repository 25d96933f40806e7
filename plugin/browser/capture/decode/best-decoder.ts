import { isGStreamer } from '../browser.ts';
import type { PageDecoder } from './page-decoder.ts';
import type { BatchDecoder } from './types.ts';
import { WebCodecsDecoder } from './webcodecs-decoder.ts';

/** WebKitGTK's AudioDecoder (seen in 2.50) accepts Vorbis and never answers, and no other decoder does after that. */
const hangsWebCodecs = (codec: string): boolean => codec === 'vorbis' && isGStreamer();

/**
 * WebCodecs where there is any, or else the page. The page also gets each batch that WebCodecs takes for damaged, as
 * WebKitGTK's does with sound FLAC and MP3.
 */
export function bestDecoder(page: PageDecoder): BatchDecoder {
  if (typeof AudioDecoder !== 'function') return page;
  const webCodecs = new WebCodecsDecoder();
  return {
    decode(config, packets) {
      if (hangsWebCodecs(config.codec)) return page.decode(config, packets);
      return webCodecs.decode(config, packets).catch(async (error: Error) => {
        const pcm = error.name === 'EncodingError' ? await page.decode(config, packets) : undefined;
        if (pcm?.channels.length) return pcm;
        throw error;
      });
    },
    dispose() {
      webCodecs.dispose();
      page.dispose();
    },
  };
}
