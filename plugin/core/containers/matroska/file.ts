import { type Bytes, readUint } from '../../util/bytes.ts';
import { DoukiError } from '../../util/errors.ts';
import type { ByteSource } from '../types.ts';
import { KEYFRAME, MAX_BLOCK_HEADER_SIZE, readBlockHeader } from './block.ts';
import { childrenOf, dataOf, type Element, mastersOf, MAX_HEADER_SIZE, readHeader, toUint, uintOf } from './ebml.ts';
import { DEFAULT_TIMESTAMP_SCALE, ID, isRootLevel, isTopLevel, mayHaveUnknownSize } from './schema.ts';

/** The most that one element may take of memory. Chosen, not measured: it leaves room for a CJK font. */
const MAX_ELEMENT_SIZE = 64 << 20;

const damagedAt = (position: number) =>
  new DoukiError('invalid-media', `the Matroska file is damaged at byte ${position}`);

/** Where an element lies in the file. `end` is past the file's end if it is cut short, and Infinity if its size is unknown. */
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
  additions?: Span;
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

export async function isMatroska(source: ByteSource): Promise<boolean> {
  return readUint(await source.read(0, 4)) === ID.EBML;
}

/** The structure of an MKV or WebM file, read as it is needed. Frames are located but not loaded. */
export class MatroskaFile {
  /** The first of each kind among the segment's children, clusters aside. */
  readonly spans = new Map<number, Span>();
  /** Every Tags element, of which there may be many, and the segment's children that we do not know, by position. */
  readonly extras = new Map<number, Span>();
  /** Whether the file ends before its segment does. */
  isCutShort = false;
  info: Element[] = [];
  tracks: Element[][] = [];
  private clustersStart = 0;
  private end = 0;

  private constructor(private readonly source: ByteSource) {}

  static async open(source: ByteSource): Promise<MatroskaFile> {
    const file = new MatroskaFile(source);
    await file.readHead();
    return file;
  }

  /** Seconds in a tick. */
  get tick(): number {
    return (uintOf(this.info, ID.TimestampScale, 0) || DEFAULT_TIMESTAMP_SCALE) / 1e9;
  }

  async read(start: number, end: number): Promise<Bytes> {
    if (end - start > MAX_ELEMENT_SIZE) throw new DoukiError('too-large', `the element at byte ${start} is too large`);
    return this.source.read(start, end);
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

  /**
   * Every cluster in order. A file that was cut short ends with its last whole block. One that goes on with another
   * segment, as joined recordings do, throws at that point: its tracks and timestamps are another file's.
   */
  async *clusters(onProgress?: (fraction: number) => void): AsyncGenerator<Cluster> {
    let position = this.clustersStart;
    for (let span; position < this.end && (span = await this.spanAt(position)) && !isRootLevel(span.id);) {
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
    const next = readHeader(await this.source.read(position, position + MAX_HEADER_SIZE));
    if (next && isRootLevel(next.id)) {
      throw new DoukiError(
        'invalid-media',
        `a second Matroska file is joined on at byte ${position}; remux them as one`,
      );
    }
  }

  private async readHead(): Promise<void> {
    let segment = await this.spanAt(0);
    while (segment && segment.id !== ID.Segment) segment = await this.spanAt(segment.end);
    if (!segment) throw new DoukiError('invalid-media', 'the Matroska file has no segment');
    this.end = Math.min(segment.end, this.source.size);
    this.isCutShort = segment.end > this.end && segment.end < Infinity;

    let span = await this.spanAt(segment.dataStart);
    for (; span && span.id !== ID.Cluster && !isRootLevel(span.id); span = await this.spanAt(span.end))
      this.remember(span);
    this.clustersStart = span?.start ?? this.end;
    await this.followSeekHeads(segment.dataStart);

    this.info = await this.children(this.spans.get(ID.Info));
    this.tracks = mastersOf(await this.children(this.spans.get(ID.Tracks)), ID.TrackEntry);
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
    if (span.end > this.end) return;
    if (!this.spans.has(span.id)) this.spans.set(span.id, span);
    // A segment's own children have IDs of four bytes. A shorter one is padding, a checksum or debris.
    if (span.id === ID.Tags || (span.id >= 2 ** 24 && !isTopLevel(span.id))) this.extras.set(span.start, span);
  }

  private async spanAt(start: number): Promise<Span | undefined> {
    const bytes = await this.source.read(start, start + MAX_HEADER_SIZE);
    const header = readHeader(bytes);
    if (header) {
      if (header.size === Infinity && !mayHaveUnknownSize(header.id)) throw damagedAt(start);
      const dataStart = start + header.length;
      return { id: header.id, start, dataStart, end: dataStart + header.size };
    }
    if (bytes.length < MAX_HEADER_SIZE) return undefined;
    throw damagedAt(start);
  }

  private async childSpans(parent: Span): Promise<Span[]> {
    const spans: Span[] = [];
    for await (const span of this.walk(parent)) spans.push(span);
    return spans;
  }

  /** A parent of unknown size ends with its segment, or where an element begins that cannot be its child. */
  private async *walk(parent: Span): AsyncGenerator<Span> {
    const end = Math.min(parent.end, this.end);
    for (let position = parent.dataStart; position < end;) {
      const span = await this.spanAt(position);
      if (!span) break;
      if (isTopLevel(span.id) || isRootLevel(span.id)) {
        if (parent.end === Infinity) break;
        throw damagedAt(position);
      }
      if (span.end > end) {
        if (end === this.source.size) break;
        throw damagedAt(position);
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

    const header = readBlockHeader(
      await this.read(body.dataStart, Math.min(body.end, body.dataStart + MAX_BLOCK_HEADER_SIZE)),
    );
    if (!header) return undefined;
    const duration = group?.find(({ id }) => id === ID.BlockDuration);
    return {
      track: header.track,
      time: clusterTime + header.relativeTime,
      duration: duration && toUint(await this.read(duration.dataStart, duration.end)),
      key: group ? !group.some(({ id }) => id === ID.ReferenceBlock) : (header.flags & KEYFRAME) !== 0,
      frame: { start: body.dataStart + header.length, end: body.end },
      additions: group?.find(({ id }) => id === ID.BlockAdditions),
    };
  }
}
