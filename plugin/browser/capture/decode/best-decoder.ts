import type { PageDecoder } from './page-decoder.ts';
import type { BatchDecoder } from './types.ts';
import { WebCodecsDecoder } from './webcodecs-decoder.ts';

/**
 * WebCodecs where there is any, or else the page. The page also gets each batch that WebCodecs takes for damaged, as
 * WebKitGTK's does with sound FLAC and MP3.
 */
export function bestDecoder(page: PageDecoder): BatchDecoder {
  if (typeof AudioDecoder !== 'function') return page;
  const webCodecs = new WebCodecsDecoder();
  return {
    decode: (config, packets) =>
      webCodecs.decode(config, packets).catch(async (error: Error) => {
        const pcm = error.name === 'EncodingError' ? await page.decode(config, packets) : undefined;
        if (pcm?.channels.length) return pcm;
        throw error;
      }),
    dispose() {
      webCodecs.dispose();
      page.dispose();
    },
  };
}
