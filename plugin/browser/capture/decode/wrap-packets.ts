// decodeAudioData takes only whole files, so this makes the smallest one that holds some packets.
import { concat, textBytes } from '../demux/byte-queue.ts';
import { readAacConfig } from '../demux/codecs.ts';
import { AUDIO_TRACK, ID, uintBytes, writeElement as element } from '../demux/ebml.ts';
import type { AudioConfig, Packet } from '../types.ts';

/** Undefined for a codec that we know no file for. */
export function wrapPackets(config: AudioConfig, packets: readonly Packet[]): Uint8Array<ArrayBuffer> | undefined {
  const { codec, description } = config;
  const frames = packets.map(({ data }) => data);
  if (codec === 'mp3') return concat(frames);
  if (!description) return undefined;
  if (codec === 'flac') return concat([description, ...frames]);
  if (codec.startsWith('mp4a.40'))
    return concat(frames.flatMap((data) => [adtsHeader(description, data.length), data]));
  return codec === 'opus' || codec === 'vorbis' ? webm(config, description, packets) : undefined;
}

function adtsHeader(description: Uint8Array, dataSize: number): number[] {
  const { rateIndex, channelLayout } = readAacConfig(description);
  // Always the LC profile: ADTS has no way to announce HE-AAC, which decoders find by themselves.
  const format = (1 << 14) | (rateIndex << 10) | (channelLayout << 6);
  const size = dataSize + 7;
  return [0xff, 0xf1, ...uintBytes(format | (size >> 11), 2), ...uintBytes((size << 5) | 0x1f, 2), 0xfc];
}

function webm(config: AudioConfig, description: Uint8Array, packets: readonly Packet[]): Uint8Array<ArrayBuffer> {
  const rate = new DataView(new ArrayBuffer(8));
  rate.setFloat64(0, config.sampleRate);
  const track = element(
    ID.trackEntry,
    element(ID.trackNumber, [1]),
    element(ID.trackType, [AUDIO_TRACK]),
    element(ID.codecId, textBytes(`A_${config.codec.toUpperCase()}`)),
    element(ID.codecPrivate, description),
    element(
      ID.audio,
      element(ID.samplingFrequency, new Uint8Array(rate.buffer)),
      element(ID.channels, [config.numberOfChannels]),
    ),
  );
  const blocks = packets.map(({ time, data }) =>
    element(ID.simpleBlock, [0x81, ...uintBytes(Math.round((time - packets[0].time) * 1000), 2), 0x80], data),
  );
  return concat([
    element(
      ID.header,
      element(ID.docType, textBytes('webm')),
      element(ID.docTypeVersion, [4]),
      element(ID.docTypeReadVersion, [2]),
    ),
    element(
      ID.segment,
      element(ID.info, element(ID.timestampScale, uintBytes(1e6, 3))),
      element(ID.tracks, track),
      element(ID.cluster, element(ID.timestamp, [0]), concat(blocks)),
    ),
  ]);
}
