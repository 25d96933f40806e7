import type { Bytes } from '../../../core/util/bytes.ts';
import { checkStatus, discard, refusal, retry } from '../file/request.ts';
import { parsePlaylist, type Playlist, type Resource } from './playlist.ts';

/** Asks for a URL as the element would, or for a part of it if given a Range header. */
export type Get = (url: string, headers?: Record<string, string>) => Promise<Response>;

/** Keys and initialisation segments kept. Each serves a run of segments, so only those near the playhead matter. */
const KEPT = 8;

/** Downloads what playlists name. */
export class Downloader {
  readonly #kept = new Map<string, Bytes>();
  readonly #get: Get;
  readonly #signal: AbortSignal;

  constructor(get: Get, signal: AbortSignal) {
    this.#get = get;
    this.#signal = signal;
  }

  async playlist(url: string, parent?: Playlist): Promise<Playlist> {
    const file = await this.#download({ url });
    return parsePlaylist(new TextDecoder().decode(file.bytes), file.url, parent);
  }

  /** The resource's bytes, decrypted. */
  async bytes(resource: Resource): Promise<Bytes> {
    const { key } = resource;
    if (key && !crypto.subtle) throw refusal('An HLS stream with AES-128 can only be read ahead on an https page.');
    const { bytes } = await this.#download(resource);
    if (!key) return bytes;
    const secret = await this.shared({ url: key.url });
    try {
      const imported = await crypto.subtle.importKey('raw', secret, 'AES-CBC', false, ['decrypt']);
      return new Uint8Array(await crypto.subtle.decrypt({ name: 'AES-CBC', iv: key.iv }, imported, bytes));
    } catch {
      throw refusal('The key that the HLS playlist names does not decrypt its segment.');
    }
  }

  /** As `bytes`, for what many segments need. */
  async shared(resource: Resource): Promise<Bytes> {
    const name = `${resource.range?.offset} ${resource.url}`;
    const bytes = this.#kept.get(name) ?? (await this.bytes(resource));
    this.#kept.set(name, bytes);
    for (const oldest of [...this.#kept.keys()].slice(0, -KEPT)) this.#kept.delete(oldest);
    return bytes;
  }

  /** Gives the URL that any redirects led to as well. */
  #download({ url, range }: Resource): Promise<{ bytes: Bytes; url: string }> {
    const headers = range && { Range: `bytes=${range.offset}-${range.offset + range.length - 1}` };
    const unreachable = (cause: unknown) => {
      throw new Error(`The HLS stream could not be read from ${new URL(url).origin}. Does it allow CORS?`, { cause });
    };
    return retry(async () => {
      const response = checkStatus(await this.#get(url, headers).catch(unreachable));
      if (range && response.status !== 206) {
        discard(response);
        throw refusal('The server does not answer the range requests that the HLS playlist asks for.');
      }
      return { bytes: new Uint8Array(await response.arrayBuffer()), url: response.url || url };
    }, this.#signal);
  }
}
