import { DoukiError } from '../../../core/errors.ts';
import { BlobReader } from './blob-reader.ts';
import { childrenOf, dataOf, ID, MAX_HEADER_SIZE, readHeader, readVint, toUint, uintOf } from './ebml.ts';
import type { Bytes, Element } from './ebml.ts';

/** The most that one element may take of memory. Real headers, fonts and cues are far smaller. */
const MAX_ELEMENT_SIZE = 64 << 20;
/** IDs this long belong to the children of a segment, so they end a cluster that does not state its size. */
const FOUR_BYTE_ID = 0x10000000;

export const TRACK_TYPE = { video: 1, audio: 2, subtitle: 17 } as const;

/** Where an element lies in the file. `end` is past the file's end if it is cut short, and Infinity if not stated. */
export interface Span {
  id: number;
  start: number;
  dataStart: number;
  end: number;
}

/** Times are in the file's ticks. */
export interface Block {
  track: number;
  time: number;
  duration?: number;
  key: boolean;
  /** Where the frame lies in the file. */
  frame: { start: number; end: number };
}

export interface Cluster {
  span: Span;
  time: number;
  children: (Span & { block?: Block })[];
}

export interface Attachment {
  span: Span;
  name: string;
  /** Where its content lies in the file. */
  data: { start: number; end: number };
}

export async function isMatroska(blob: Blob): Promise<boolean> {
  return toUint(new Uint8Array(await blob.slice(0, 4).arrayBuffer())) === ID.EBML;
}

/** The structure of an MKV or WebM file, read as it is needed. Frames are located but not loaded. */
export class MatroskaFile {
  /** The first of each kind among the segment's children, clusters aside. */
  readonly spans = new Map<number, Span>();
  info: Element[] = [];
  tracks: Element[][] = [];
  private readonly reader: BlobReader;
  private clustersStart = 0;
  private end = 0;

  private constructor(blob: Blob) {
    this.reader = new BlobReader(blob);
  }

  static async open(blob: Blob): Promise<MatroskaFile> {
    const file = new MatroskaFile(blob);
    await file.readHead();
    return file;
  }

  /** Seconds in a tick. */
  get tick(): number {
    return (uintOf(this.info, ID.TimestampScale, 1e6) || 1e6) / 1e9;
  }

  async read(start: number, end: number): Promise<Bytes> {
    if (end - start > MAX_ELEMENT_SIZE) throw new DoukiError('too-large', `the element at byte ${start} is too large`);
    return this.reader.read(start, end);
  }

  async children(span: Span | undefined): Promise<Element[]> {
    return span ? childrenOf(await this.read(span.dataStart, span.end)) : [];
  }

  async attachments(): Promise<Attachment[]> {
    const parent = this.spans.get(ID.Attachments);
    const attachments: Attachment[] = [];
    for (const span of parent ? await this.childSpans(parent) : []) {
      if (span.id !== ID.AttachedFile) continue;
      const parts = await this.childSpans(span);
      const [name, data] = [ID.FileName, ID.FileData].map((wanted) => parts.find(({ id }) => id === wanted));
      if (!name || !data) continue;
      const text = new TextDecoder().decode(await this.read(name.dataStart, name.end));
      attachments.push({ span, name: text, data: { start: data.dataStart, end: data.end } });
    }
    return attachments;
  }

  /** Every cluster in order. A file that was cut short ends with its last whole block. */
  async *clusters(onProgress?: (fraction: number) => void): AsyncGenerator<Cluster> {
    for (let position = this.clustersStart, span; position < this.end && (span = await this.spanAt(position));) {
      position = span.end;
      if (span.id !== ID.Cluster) {
        this.remember(span);
        continue;
      }
      const cluster: Cluster = { span, time: 0, children: [] };
      for await (const child of this.walk(span)) {
        if (child.id === ID.Timestamp) cluster.time = toUint(await this.read(child.dataStart, child.end));
        cluster.children.push({ ...child, block: await this.readBlock(child, cluster.time) });
      }
      if (span.end === Infinity) position = cluster.children.at(-1)?.end ?? span.dataStart;
      yield cluster;
      onProgress?.(Math.min(1, position / this.end));
    }
  }

  private async readHead(): Promise<void> {
    let segment = await this.spanAt(0);
    while (segment && segment.id !== ID.Segment) segment = await this.spanAt(segment.end);
    if (!segment) throw new DoukiError('invalid-media', 'the Matroska file has no segment');
    this.end = Math.min(segment.end, this.reader.blob.size);

    let span = await this.spanAt(segment.dataStart);
    for (; span && span.id !== ID.Cluster; span = await this.spanAt(span.end)) this.remember(span);
    this.clustersStart = span?.start ?? this.end;
    await this.followSeekHeads(segment.dataStart);

    this.info = await this.children(this.spans.get(ID.Info));
    const entries = (await this.children(this.spans.get(ID.Tracks))).filter(({ id }) => id === ID.TrackEntry);
    this.tracks = entries.map(({ data }) => childrenOf(data));
    if (!this.tracks.length) throw new DoukiError('invalid-media', 'the Matroska file lists no tracks');
  }

  /** Editors move an element that has grown to the end of the file, where only a seek head finds it. */
  private async followSeekHeads(origin: number): Promise<void> {
    const first = this.spans.get(ID.SeekHead);
    const heads = new Map(first && [[first.start, first]]);
    for (const head of heads.values()) {
      for (const { data } of await this.children(head)) {
        const seek = childrenOf(data);
        const id = uintOf(seek, ID.SeekID, 0);
        if (id === ID.Cluster || !dataOf(seek, ID.SeekPosition)) continue;
        // A stale entry points at anything at all.
        const span = await this.spanAt(origin + uintOf(seek, ID.SeekPosition, 0)).catch(() => undefined);
        if (span?.id !== id) continue;
        if (id === ID.SeekHead) heads.set(span.start, span);
        else this.remember(span);
      }
    }
  }

  private remember(span: Span): void {
    if (span.end <= this.end && !this.spans.has(span.id)) this.spans.set(span.id, span);
  }

  private async spanAt(start: number): Promise<Span | undefined> {
    const bytes = await this.reader.read(start, start + MAX_HEADER_SIZE);
    const header = readHeader(bytes);
    if (header) {
      const dataStart = start + header.length;
      return { id: header.id, start, dataStart, end: dataStart + header.size };
    }
    if (bytes.length < MAX_HEADER_SIZE) return undefined;
    throw new DoukiError('invalid-media', `the Matroska file is damaged at byte ${start}`);
  }

  private async childSpans(parent: Span): Promise<Span[]> {
    const spans: Span[] = [];
    for await (const span of this.walk(parent)) spans.push(span);
    return spans;
  }

  private async *walk(parent: Span): AsyncGenerator<Span> {
    const end = Math.min(parent.end, this.end);
    for (let position = parent.dataStart; position < end;) {
      const span = await this.spanAt(position);
      if (!span || span.id >= FOUR_BYTE_ID) break;
      if (span.end > end) {
        if (end === this.reader.blob.size) break;
        throw new DoukiError('invalid-media', `the Matroska file is damaged at byte ${position}`);
      }
      yield span;
      position = span.end;
    }
  }

  private async readBlock(span: Span, clusterTime: number): Promise<Block | undefined> {
    if (span.id !== ID.SimpleBlock && span.id !== ID.BlockGroup) return undefined;
    const group = span.id === ID.BlockGroup ? await this.childSpans(span) : undefined;
    const body = group ? group.find(({ id }) => id === ID.Block) : span;
    if (!body) return undefined;

    // A block starts with its track, 16 bits of time from the cluster's, and a byte of flags.
    const head = await this.read(body.dataStart, Math.min(body.end, body.dataStart + MAX_HEADER_SIZE));
    const track = readVint(head, 0);
    if (!track || head.length < track.length + 3) return undefined;
    const duration = group?.find(({ id }) => id === ID.BlockDuration);
    return {
      track: track.value,
      time: clusterTime + new DataView(head.buffer).getInt16(track.length),
      duration: duration && toUint(await this.read(duration.dataStart, duration.end)),
      key: group ? !group.some(({ id }) => id === ID.ReferenceBlock) : head[track.length + 2] >= 0x80,
      frame: { start: body.dataStart + track.length + 3, end: body.end },
    };
  }
}
