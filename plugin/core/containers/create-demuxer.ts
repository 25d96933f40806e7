import { readText, readUint } from '../util/bytes.ts';
import { WebmDemuxer } from './matroska/demuxer.ts';
import { ID } from './matroska/schema.ts';
import { Mp4Demuxer } from './mp4/demuxer.ts';
import { MpegAudioDemuxer } from './mpeg-audio/demuxer.ts';
import { MpegTsDemuxer } from './mpeg-ts/demuxer.ts';
import { SYNC_BYTE } from './mpeg-ts/packet.ts';
import type { AudioConfig, Demuxer, EditListState } from './types.ts';

/** Enough to tell the formats apart: an MP4 box's type ends here. */
export const SIGNATURE_BYTES = 8;

/**
 * The demuxer for a stream that begins with `start`; undefined if it is in no format that we read.
 * `assumed` is for MP4 whose header was missed.
 */
export function createDemuxer(start: Uint8Array, editLists: EditListState, assumed?: AudioConfig): Demuxer | undefined {
  if (readUint(start, 0, 4) === ID.EBML) return new WebmDemuxer();
  if (start[0] === 0xff || readText(start, 0, 3) === 'ID3') return new MpegAudioDemuxer();
  if (/^[a-z]{4}$/.test(readText(start, 4, 4))) return new Mp4Demuxer(editLists, assumed);
  return start[0] === SYNC_BYTE ? new MpegTsDemuxer() : undefined;
}
