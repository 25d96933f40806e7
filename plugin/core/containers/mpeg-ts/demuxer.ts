// MPEG-2 transport streams (ISO/IEC 13818-1): packets of 188 bytes, each a piece of a table or of an elementary stream.
import { concat, readUint } from '../../util/bytes.ts';
import { ByteQueue } from '../byte-queue.ts';
import { MpegAudioDemuxer } from '../mpeg-audio/demuxer.ts';
import type { Demuxer, Frame } from '../types.ts';
import { PACKET_BYTES, startsPackets, SYNC_BYTE, TICKS_PER_SECOND, unwrapTicks } from './packet.ts';

const PAT_PID = 0;
const PMT_TABLE_ID = 2;
const CRC_BYTES = 4;
/** Stream types: MPEG-1 and MPEG-2 audio, and AAC in ADTS. */
const CLEAR_AUDIO = [0x03, 0x04, 0x0f];
/** Those of HLS's SAMPLE-AES: AC-3, E-AC-3 and AAC. */
const ENCRYPTED_AUDIO = [0xc1, 0xc2, 0xcf];
/** A PES header up to the end of its PTS. */
const PES_PTS_END = 14;

const pidAt = (bytes: Uint8Array, at: number) => readUint(bytes, at, 2) & 0x1fff;
const lengthAt = (bytes: Uint8Array, at: number) => readUint(bytes, at, 2) & 0xfff;

/** Undefined if `pes` is not the start of a PES packet with a PTS. */
function readPts(pes: Uint8Array): number | undefined {
  if (pes.length < PES_PTS_END || readUint(pes, 0, 3) !== 1 || !(pes[7] & 0x80)) return undefined;
  return ((pes[9] >> 1) & 7) * 2 ** 30 + (readUint(pes, 10, 2) >> 1) * 2 ** 15 + (readUint(pes, 12, 2) >> 1);
}

/** The first AAC or MP3 track of the first program, with or without video beside it. */
export class MpegTsDemuxer implements Demuxer {
  readonly timed = true;
  encrypted = false;
  private queue = new ByteQueue();
  private readonly audio = new MpegAudioDemuxer();
  /** Whether the stream may be in the middle of a packet. */
  private needsResync = true;
  private pmtPid?: number;
  private audioPid?: number;
  /** By PID, the start of a table that goes on in a later packet. */
  private readonly sections = new Map<number, Uint8Array>();
  /** The continuity counter that the next audio packet must have; undefined until a PES packet with a PTS starts. */
  private nextCounter?: number;
  /** Bytes of a PES header that run on into the next packet. */
  private headerLeft = 0;
  private lastTicks?: number;

  push(bytes: Uint8Array): Frame[] {
    const { queue } = this;
    const frames: Frame[] = [];
    queue.push(bytes);
    while (!this.needsResync || queue.seek(PACKET_BYTES + 1, startsPackets)) {
      const packet = queue.peek(PACKET_BYTES)?.subarray(0, PACKET_BYTES);
      this.needsResync = !!packet && packet[0] !== SYNC_BYTE;
      if (!packet) break;
      if (this.needsResync) continue;
      this.readPacket(packet, frames);
      queue.skip(PACKET_BYTES);
    }
    return frames;
  }

  /** As Media Source Extensions have it, this also forgets how often the clock has wrapped. */
  abort(): void {
    this.queue = new ByteQueue();
    this.needsResync = true;
    this.sections.clear();
    this.nextCounter = this.lastTicks = undefined;
  }

  private readPacket(packet: Uint8Array, frames: Frame[]): void {
    const [isDamaged, startsUnit] = [packet[1] & 0x80, !!(packet[1] & 0x40)];
    const [hasAdaptationField, hasPayload] = [packet[3] & 0x20, packet[3] & 0x10];
    if (isDamaged || !hasPayload) return;
    const pid = pidAt(packet, 1);
    const payload = packet.subarray(hasAdaptationField ? 5 + packet[4] : 4);
    if (pid === PAT_PID || pid === this.pmtPid) return this.readSection(pid, payload, startsUnit);

    // The tracks share a clock, which the video may be the first to show before it wraps.
    const pts = startsUnit ? readPts(payload) : undefined;
    const ticks = pts === undefined ? undefined : (this.lastTicks = unwrapTicks(pts, this.lastTicks ?? pts));
    if (pid !== this.audioPid || this.encrypted) return;

    const counter = packet[3] & 15;
    if (counter !== this.nextCounter) {
      // After a lost packet, only a PTS can tell the time again.
      this.audio.abort();
      this.nextCounter = undefined;
      if (ticks === undefined) return;
    }
    this.nextCounter = (counter + 1) & 15;
    if (startsUnit) this.headerLeft = 9 + (payload[8] ?? 0);
    if (ticks !== undefined) this.audio.stamp(ticks / TICKS_PER_SECOND);
    frames.push(...this.audio.push(payload.subarray(this.headerLeft)));
    this.headerLeft = Math.max(0, this.headerLeft - payload.length);
  }

  private readSection(pid: number, payload: Uint8Array, startsUnit: boolean): void {
    const before = this.sections.get(pid);
    const section = startsUnit ? payload.subarray(1 + payload[0]) : before && concat([before, payload]);
    if (!section) return;
    const size = 3 + lengthAt(section, 1);
    if (section.length < size) return void this.sections.set(pid, section);
    this.sections.delete(pid);
    const table = section.subarray(0, size - CRC_BYTES);
    if (pid === PAT_PID) this.readPat(table);
    else if (table[0] === PMT_TABLE_ID) this.readPmt(table);
  }

  private readPat(table: Uint8Array): void {
    // Program 0 is a broadcaster's network information.
    let at = 8;
    while (at < table.length && !readUint(table, at, 2)) at += 4;
    if (at < table.length) this.pmtPid = pidAt(table, at + 2);
  }

  private readPmt(table: Uint8Array): void {
    for (let at = 12 + lengthAt(table, 10); at + 5 <= table.length; at += 5 + lengthAt(table, at + 3)) {
      this.encrypted = ENCRYPTED_AUDIO.includes(table[at]);
      this.audioPid = this.encrypted || CLEAR_AUDIO.includes(table[at]) ? pidAt(table, at + 1) : undefined;
      if (this.audioPid !== undefined) return;
    }
  }
}
