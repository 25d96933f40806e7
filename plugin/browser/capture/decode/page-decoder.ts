import { encodeBlock, KEYFRAME } from '../../../core/containers/matroska/block.ts';
import { element, float } from '../../../core/containers/matroska/ebml-writer.ts';
import { ID, TRACK_TYPE } from '../../../core/containers/matroska/schema.ts';
import { readAacConfig } from '../../../core/containers/mpeg-audio/aac-config.ts';
import type { AudioConfig, Packet } from '../../../core/containers/types.ts';
import { type Bytes, concat, uintBytes } from '../../../core/util/bytes.ts';
import { decoderConfigOf } from './decoder-config.ts';
import type { BatchDecoder, DecodeRequest, Pcm } from './types.ts';

/** Has the page decode with decodeAudioData, where there is no WebCodecs: on an insecure page, say. */
export class PageDecoder implements BatchDecoder {
  readonly #reply: (request: DecodeRequest) => void;
  #id = 0;
  #resolve?: (pcm?: Pcm) => void;

  constructor(reply: (request: DecodeRequest) => void) {
    this.#reply = reply;
  }

  async decode(config: AudioConfig, packets: readonly Packet[]): Promise<Pcm | undefined> {
    const file = wrapPackets(config, packets);
    if (!file) return undefined;
    return new Promise((resolve) => {
      this.#resolve = resolve;
      this.#reply({ type: 'decode', id: ++this.#id, file, sampleRate: config.sampleRate });
    });
  }

  /** Takes the page's answer. */
  receive(id: number, pcm: Pcm): void {
    if (id === this.#id) this.#resolve?.(pcm);
  }

  dispose(): void {
    this.#resolve?.();
  }
}

// decodeAudioData takes only whole files, so this makes the smallest one that holds some packets.

/** The kinds of AAC that have an AAC-LC core. */
const FITS_ADTS = /^mp4a\.40\.0?(2|5|29)$/;

/** Undefined for a codec that we know no file for. */
export function wrapPackets(config: AudioConfig, packets: readonly Packet[]): Bytes | undefined {
  const { codec, description } = decoderConfigOf(config);
  const frames = packets.map(({ data }) => data);
  if (codec === 'mp3') return concat(frames);
  // AAC with no set-up data has it in an ADTS header on each frame.
  if (!description) return codec.startsWith('mp4a.40') ? concat(frames) : undefined;
  if (codec === 'flac') return concat([description, ...frames]);
  if (FITS_ADTS.test(codec)) return concat(frames.flatMap((data) => [adtsHeader(description, data.length), data]));
  return codec === 'opus' || codec === 'vorbis' ? webm(config, description, packets) : undefined;
}

function adtsHeader(description: Uint8Array, dataSize: number): number[] {
  const { rateIndex, channelLayout } = readAacConfig(description);
  // Always the LC profile: ADTS has no way to announce HE-AAC, which decoders find by themselves.
  const format = (1 << 14) | (rateIndex << 10) | (channelLayout << 6);
  const size = dataSize + 7;
  return [0xff, 0xf1, ...uintBytes(format | (size >> 11), 2), ...uintBytes((size << 5) | 0x1f, 2), 0xfc];
}

function webm(config: AudioConfig, description: Uint8Array, packets: readonly Packet[]): Bytes {
  const track = element(ID.TrackEntry, [
    element(ID.TrackNumber, 1),
    element(ID.TrackType, TRACK_TYPE.audio),
    element(ID.CodecID, `A_${config.codec.toUpperCase()}`),
    element(ID.CodecPrivate, description),
    element(ID.Audio, [
      element(ID.SamplingFrequency, float(config.sampleRate)),
      element(ID.Channels, uintBytes(config.numberOfChannels, 1)),
    ]),
  ]);
  const blocks = packets.map(({ time, data }) =>
    element(ID.SimpleBlock, encodeBlock(1, Math.round((time - packets[0].time) * 1000), KEYFRAME, data)),
  );
  return concat([
    element(ID.EBML, [element(ID.DocType, 'webm'), element(ID.DocTypeVersion, 4), element(ID.DocTypeReadVersion, 2)]),
    element(ID.Segment, [
      element(ID.Info, element(ID.TimestampScale, 1e6)),
      element(ID.Tracks, track),
      element(ID.Cluster, [element(ID.Timestamp, 0), ...blocks]),
    ]),
  ]);
}
