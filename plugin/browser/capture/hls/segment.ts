// Reads one HLS segment, on the segment's own clock: MPEG-TS, fragmented MP4, or packed audio.
import { BufferSource, EncodedPacketSink, Input, MP4, MPEG_TS } from 'mediabunny';
import { type Bytes, concat, readText, readUint } from '../../../core/util/bytes.ts';
import { findBox, findBoxes } from '../../../core/containers/mp4/boxes.ts';
import { handlerOf, readEditList, timescaleOf, trackIdOf } from '../../../core/containers/mp4/track.ts';
import { MpegAudioDemuxer } from '../../../core/containers/mpeg-audio/demuxer.ts';
import { PACKET_BYTES, SYNC_BYTE, TICKS_PER_SECOND } from '../../../core/containers/mpeg-ts/packet.ts';
import type { Frame } from '../../../core/containers/types.ts';
import { refusal } from '../file/request.ts';
import { configOf } from '../file/audio-track.ts';

/** The owner of the ID3 frame that gives packed audio its time (RFC 8216, section 3.4). */
const TIMESTAMP_OWNER = 'com.apple.streaming.transportStreamTimestamp\0';
/** Bytes at the start of packed audio that are searched for that frame. It comes first, or after a little text. */
const TAG_BYTES = 4096;

/** A segment's audio, and the times in seconds at which a browser may take it to begin. */
export interface SegmentContents {
  frames: Frame[];
  /** The first picture's, if it has video. */
  videoStart?: number;
  /** The first program clock reference of MPEG-TS, or the first decode time of an MP4's video. */
  clockStart?: number;
}

export async function readSegment(bytes: Bytes, init?: Bytes): Promise<SegmentContents> {
  if (bytes[0] === 0xff || readText(bytes, 0, 3) === 'ID3') return { frames: readPackedAudio(bytes) };
  const whole = init ? concat([init, bytes]) : bytes;
  const input = new Input({ source: new BufferSource(whole), formats: [MP4, MPEG_TS] });
  try {
    if (!(await input.canRead())) throw refusal('An HLS segment is not MPEG-TS, MP4, AAC or MP3.');
    const isTs = (await input.getFormat()) === MPEG_TS;
    const [video] = await input.getVideoTracks();
    return {
      frames: await readAudio(input, isTs),
      videoStart: await video?.getFirstTimestamp(),
      clockStart: isTs ? firstClockReference(whole) : firstDecodeTime(whole),
    };
  } finally {
    input.dispose();
  }
}

async function readAudio(input: Input, isTs: boolean): Promise<Frame[]> {
  const [track] = await input.getAudioTracks();
  if (!track) return [];
  const config = await configOf(track);
  if (!config) throw refusal('The audio of the HLS stream is in an unknown codec.');
  // In MPEG-TS, each AAC frame comes behind an ADTS header, which is where its set-up is.
  const adts = isTs && config.codec.startsWith('mp4a.40') ? new MpegAudioDemuxer() : undefined;
  const frames: Frame[] = [];
  for await (const { timestamp: time, duration, data } of new EncodedPacketSink(track).packets()) {
    const [frame = { config, data }] = adts?.push(data) ?? [];
    // A copy, to let go of the video around it.
    frames.push({ config: frame.config, time, duration, data: frame.data.slice() });
  }
  return frames;
}

function readPackedAudio(bytes: Bytes): Frame[] {
  const at = readText(bytes, 0, Math.min(bytes.length, TAG_BYTES)).indexOf(TIMESTAMP_OWNER);
  if (at < 0) throw refusal('An HLS audio segment lacks the ID3 tag that gives its time.');
  const start = readUint(bytes, at + TIMESTAMP_OWNER.length, 8) / TICKS_PER_SECOND;
  return new MpegAudioDemuxer().push(bytes).map((frame) => ({ ...frame, time: start + frame.time }));
}

/** ISO/IEC 13818-1, section 2.4.3.4. */
function firstClockReference(bytes: Bytes): number | undefined {
  for (let at = 0; bytes[at] === SYNC_BYTE; at += PACKET_BYTES) {
    const hasReference = bytes[at + 3] & 0x20 && bytes[at + 4] > 0 && bytes[at + 5] & 0x10;
    if (hasReference) return Math.floor(readUint(bytes, at + 6, 5) / 128) / TICKS_PER_SECOND;
  }
  return undefined;
}

function firstDecodeTime(bytes: Bytes): number | undefined {
  const moov = findBox(bytes, 'moov');
  const trak = findBoxes(moov, 'trak').find((trak) => handlerOf(trak) === 'vide');
  if (!trak) return undefined;
  const traf = findBoxes(bytes, 'moof/traf').find((traf) => readUint(findBox(traf, 'tfhd'), 4, 4) === trackIdOf(trak));
  if (!traf) return undefined;
  const tfdt = findBox(traf, 'tfdt');
  return readUint(tfdt, 4, tfdt[0] ? 8 : 4) / timescaleOf(trak) + readEditList(moov, trak).shift;
}
