import type { Bytes } from '../../util/bytes.ts';
import { Splice } from '../splice.ts';
import { encodeBlock } from './block.ts';
import { element, header } from './ebml-writer.ts';
import { uintOf } from './ebml.ts';
import type { Cluster, MatroskaFile } from './file.ts';
import { ID, TRACK_TYPE } from './schema.ts';

/** A block of a new subtitle track, timed in the file's ticks. */
export interface NewBlock {
  track: number;
  time: number;
  duration: number;
  data: Bytes;
}

/** An entry of the seek index. `cluster` counts from the first cluster, `offset` from the start of that cluster's data. */
export interface CuePoint {
  time: number;
  duration?: number;
  track: number;
  cluster: number;
  offset: number;
}

/** A block's time is a signed 16-bit distance from its cluster's. */
const MAX_BLOCK_TICKS = 0x7fff;
/**
 * Subtitles this many seconds ahead are written together. More means fewer pieces in the splice, and looser
 * interleaving. Chosen, not measured: it is within what players read ahead.
 */
const INTERLEAVE_SECONDS = 0.5;
/** Checksums and offsets that no longer hold once a cluster has changed or moved. */
const STALE: number[] = [ID.CRC32, ID.Position, ID.PrevSize];

/** Passes a file's clusters through with the blocks of new tracks among them, and indexes the result. */
export class ClusterWriter {
  readonly output = new Splice();
  readonly cuePoints: CuePoint[] = [];
  /** The latest time seen, in ticks. */
  lastTime = 0;
  private readonly types: Map<number, number>;
  private readonly hasVideo: boolean;
  private readonly interleaveTicks: number;
  private next = 0;

  constructor(
    file: MatroskaFile,
    /** In order of time. */
    private readonly blocks: NewBlock[],
  ) {
    this.types = new Map(
      file.tracks.map((entry) => [uintOf(entry, ID.TrackNumber, 0), uintOf(entry, ID.TrackType, 0)]),
    );
    this.hasVideo = [...this.types.values()].includes(TRACK_TYPE.video);
    this.interleaveTicks = INTERLEAVE_SECONDS / file.tick;
  }

  async write(clusters: AsyncIterable<Cluster>): Promise<void> {
    let previous: Cluster | undefined;
    for await (const cluster of clusters) {
      if (previous) this.copyCluster(previous, cluster.time);
      this.writeSubtitleClusters(cluster.time);
      previous = cluster;
    }
    if (previous) this.copyCluster(previous, Infinity);
    this.writeSubtitleClusters(Infinity);
  }

  private copyCluster({ span, time, children }: Cluster, nextTime: number): void {
    const limit = Math.min(nextTime, time + MAX_BLOCK_TICKS);
    const isWhole = children.at(-1)?.end === span.end;
    const isUnchanged =
      isWhole && !this.hasBlockBefore(limit) && !children.some(({ id }) => id === ID.Position || id === ID.PrevSize);

    const body = new Splice();
    let isIndexed = false;
    for (const child of children) {
      if (!isUnchanged && STALE.includes(child.id)) continue;
      const { block } = child;
      if (block) {
        if (this.hasBlockBefore(Math.min(limit, block.time + 1))) {
          this.addBlocks(body, time, Math.min(limit, block.time + this.interleaveTicks));
        }
        const type = this.types.get(block.track);
        const isStart = this.hasVideo ? type === TRACK_TYPE.video && block.key : !isIndexed;
        // Indexed subtitles let a player show a line that began before the point it seeks to.
        if (isStart || type === TRACK_TYPE.subtitle) this.index(block, body);
        isIndexed = true;
        this.lastTime = Math.max(this.lastTime, block.time + (block.duration ?? 0));
      }
      body.add(child);
    }
    this.addBlocks(body, time, limit);
    this.output.add(isUnchanged ? { start: span.start, end: span.dataStart } : header(ID.Cluster, body.size));
    this.output.addAll(body);
  }

  /** Subtitles out of reach of every cluster get clusters of their own. */
  private writeSubtitleClusters(limit: number): void {
    while (this.hasBlockBefore(limit)) {
      const { time } = this.blocks[this.next];
      const body = new Splice();
      body.add(element(ID.Timestamp, time));
      this.addBlocks(body, time, Math.min(limit, time + MAX_BLOCK_TICKS));
      this.output.add(header(ID.Cluster, body.size));
      this.output.addAll(body);
    }
  }

  private hasBlockBefore(limit: number): boolean {
    return this.next < this.blocks.length && this.blocks[this.next].time < limit;
  }

  private addBlocks(body: Splice, clusterTime: number, limit: number): void {
    while (this.hasBlockBefore(limit)) {
      const { track, time, duration, data } = this.blocks[this.next++];
      this.index({ time, duration, track }, body);
      const block = encodeBlock(track, time - clusterTime, 0, data);
      body.add(element(ID.BlockGroup, [element(ID.Block, block), element(ID.BlockDuration, duration)]));
    }
  }

  private index({ time, duration, track }: { time: number; duration?: number; track: number }, body: Splice): void {
    this.cuePoints.push({ time: Math.max(0, time), duration, track, cluster: this.output.size, offset: body.size });
  }
}
