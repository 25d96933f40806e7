// The parts of hls.js that we read, which are the same from 1.5 to 1.7. Its own types would be a dependency of ours.

interface StreamInfo {
  startPTS: number;
  endPTS: number;
}

export interface Fragment {
  url: string;
  /** The number of its discontinuity. */
  cc: number;
  byteRangeStartOffset?: number;
  byteRangeEndOffset?: number;
  /** The media times of its tracks, from when it is parsed until it leaves the buffer. */
  elementaryStreams: { audio: StreamInfo | null; audiovideo: StreamInfo | null };
  initSegment: { data?: Uint8Array | null } | null;
  decryptdata: { method: string; key: BufferSource | null; iv: BufferSource | null } | null;
}

export interface BufferAppending {
  type: 'audio' | 'video' | 'audiovideo';
  frag: Fragment;
  data: Uint8Array;
  /** The `timestampOffset` that it is appended with. hls.js 1.5 rewrites the timestamps instead. */
  offset?: number;
}

interface Playlist {
  details?: { fragments: Fragment[] };
}

interface Loader {
  load(context: object, config: object, callbacks: object): void;
  destroy(): void;
}

type LoaderClass = new (config: Hls['config']) => Loader;

export interface Hls {
  media: HTMLMediaElement | null;
  levels: Playlist[];
  currentLevel: number;
  audioTracks: Playlist[];
  audioTrack: number;
  config: { loader: LoaderClass; fLoader?: LoaderClass; fragLoadPolicy: { default: { maxLoadTimeMs: number } } };
  /** Not public, and so not relied on to be there: each discontinuity's timestamp at media time 0. */
  streamController?: { initPTS?: ({ baseTime: number; timescale: number } | undefined)[] };
  on(event: 'hlsBufferAppending', listener: (event: string, data: BufferAppending) => void): void;
  off(event: 'hlsBufferAppending', listener: (event: string, data: BufferAppending) => void): void;
}

/** Downloads a fragment with the player's own loader, so that the page's headers, credentials and proxies apply. */
function download({ config }: Hls, frag: Fragment, signal: AbortSignal): Promise<ArrayBuffer> {
  const loader = new (config.fLoader ?? config.loader)(config);
  const { url, byteRangeStartOffset: rangeStart = 0, byteRangeEndOffset: rangeEnd = 0 } = frag;
  const loadPolicy = config.fragLoadPolicy.default;
  let abort: () => void;
  return new Promise<ArrayBuffer>((resolve, reject) => {
    const fail = (cause: string) => reject(new Error(`A buffered segment could not be read again: ${cause}.`));
    signal.addEventListener('abort', (abort = () => fail('aborted')));
    loader.load(
      { type: 'media-fragment', frag, part: null, url, responseType: 'arraybuffer', headers: {}, rangeStart, rangeEnd },
      { loadPolicy, timeout: loadPolicy.maxLoadTimeMs, maxRetry: 0, retryDelay: 0, maxRetryDelay: 0 },
      {
        onSuccess: ({ data }: { data: ArrayBuffer }) => resolve(data),
        onError: ({ code, text }: { code: number; text: string }) => fail(`${code} ${text}`),
        onTimeout: () => fail('timed out'),
        onAbort: abort,
      },
    );
  }).finally(() => {
    signal.removeEventListener('abort', abort);
    loader.destroy();
  });
}

/** A fragment's bytes, decrypted as the player does it if the whole segment is in AES-128. */
export async function loadFragment(hls: Hls, frag: Fragment, signal: AbortSignal): Promise<Uint8Array> {
  const bytes = await download(hls, frag, signal);
  const { method, key, iv } = frag.decryptdata ?? {};
  if (method !== 'AES-128' || !key || !iv) return new Uint8Array(bytes);
  if (!crypto.subtle) throw new Error('A buffered segment cannot be decrypted again on an insecure page.');
  const cipher = { name: 'AES-CBC', iv };
  const secret = await crypto.subtle.importKey('raw', key, cipher, false, ['decrypt']);
  return new Uint8Array(await crypto.subtle.decrypt(cipher, secret, bytes));
}
