import { Source } from 'mediabunny';
import type { RemoteFile } from './remote-file.ts';
import { refusal } from './request.ts';

/**
 * Bytes read at least, when walking a file's structure. Chosen, not measured: more means fewer requests and more video
 * downloaded.
 */
const BLOCK_BYTES = 1 << 16;
/**
 * Two packets nearer than this many bytes come in one request. An estimate, not a measurement, of what another request
 * would cost. More downloads more video.
 */
const GAP_BYTES = 4 << 10;
/**
 * Requests at a time. Chosen, not measured: over HTTP/1.1 a host gets six connections, and the element needs its own.
 */
const PARALLEL = 4;
/** Blocks kept, since a parser steps back a little. Chosen, not measured: more only costs memory. */
const CACHED_BLOCKS = 8;

interface Block {
  bytes: Uint8Array;
  view: DataView;
  offset: number;
}

interface Wanted {
  start: number;
  end: number;
  resolve(block: Block): void;
  reject(error: unknown): void;
}

/**
 * A source that can fetch the audio packets of a file and leave the video between them. mediabunny's own sources
 * read through any gap under 128 KB, which downloads the whole film a second time. So this one implements the methods
 * that they do, which are not in its public types.
 */
export class FrugalSource extends Source {
  /** While set, reads are of packets: those made together are grouped, and nothing more is fetched. */
  exact = false;
  /** Bytes that may still be downloaded. */
  allowance = Infinity;
  readonly #file: RemoteFile;
  #blocks: Block[] = [];
  #wanted: Wanted[] = [];

  constructor(file: RemoteFile) {
    super();
    this.#file = file;
  }

  _getFileSize(): number {
    return this.#file.size;
  }

  _read(start: number, end: number): Block | Promise<Block> | null {
    if (end > this.#file.size) return null;
    const cached = this.#blocks.find(({ offset, bytes }) => offset <= start && end <= offset + bytes.length);
    if (cached) return cached;
    if (!this.exact) return this.#readBlock(start, end);
    return new Promise((resolve, reject) => {
      if (this.#wanted.push({ start, end, resolve, reject }) === 1) setTimeout(() => this.#readWanted());
    });
  }

  _dispose(): void {
    this.#blocks = [];
  }

  async #readBlock(start: number, end: number): Promise<Block> {
    const block = await this.#download(start, Math.min(this.#file.size, Math.max(end, start + BLOCK_BYTES)));
    this.#blocks = [block, ...this.#blocks.slice(0, CACHED_BLOCKS - 1)];
    return block;
  }

  #readWanted(): void {
    const groups: { start: number; end: number; members: Wanted[] }[] = [];
    for (const wanted of this.#wanted.splice(0).sort((a, b) => a.start - b.start)) {
      const last = groups.at(-1);
      if (last && wanted.start - last.end <= GAP_BYTES) {
        last.end = Math.max(last.end, wanted.end);
        last.members.push(wanted);
      } else groups.push({ start: wanted.start, end: wanted.end, members: [wanted] });
    }
    const work = async () => {
      for (let group; (group = groups.shift());) {
        try {
          const block = await this.#download(group.start, group.end);
          for (const { resolve } of group.members) resolve(block);
        } catch (error) {
          for (const { reject } of [group, ...groups.splice(0)].flatMap(({ members }) => members)) reject(error);
        }
      }
    };
    for (let i = 0; i < PARALLEL; i++) void work();
  }

  async #download(start: number, end: number): Promise<Block> {
    this.allowance -= end - start;
    if (this.allowance < 0) throw refusal('The media has no index, and reading ahead would download too much of it.');
    const bytes = await this.#file.read(start, end);
    return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: start };
  }
}
