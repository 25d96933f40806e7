// Uncompressed audio is read here: Firefox's AudioDecoder returns half of it, and an insecure page has none.
import { concat, viewOf } from '../../../core/util/bytes.ts';
import type { AudioConfig, Packet } from '../../../core/containers/types.ts';
import type { Pcm } from './types.ts';

type ReadSample = (view: DataView, at: number, littleEndian: boolean) => number;

/** ITU-T G.711: a sign, a three-bit exponent and a four-bit mantissa. */
function muLaw(byte: number): number {
  const magnitude = ((((~byte & 15) << 3) + 0x84) << ((~byte >> 4) & 7)) - 0x84;
  return (byte & 0x80 ? magnitude : -magnitude) / 2 ** 15;
}

function aLaw(byte: number): number {
  const [exponent, mantissa] = [((byte ^ 0x55) >> 4) & 7, (((byte ^ 0x55) & 15) << 4) + 8];
  const magnitude = exponent ? (mantissa + 0x100) << (exponent - 1) : mantissa;
  return (byte & 0x80 ? magnitude : -magnitude) / 2 ** 15;
}

/** Bytes in a sample and how to read one, by mediabunny's name for the codec, less any `be` for big-endian. */
const FORMATS = new Map<string, [number, ReadSample]>([
  ['ulaw', [1, (view, at) => muLaw(view.getUint8(at))]],
  ['alaw', [1, (view, at) => aLaw(view.getUint8(at))]],
  ['pcm-u8', [1, (view, at) => view.getUint8(at) / 2 ** 7 - 1]],
  ['pcm-s8', [1, (view, at) => view.getInt8(at) / 2 ** 7]],
  ['pcm-s16', [2, (view, at, little) => view.getInt16(at, little) / 2 ** 15]],
  [
    'pcm-s24',
    [3, (view, at, le) => (view.getInt16(le ? at + 1 : at, le) * 256 + view.getUint8(le ? at : at + 2)) / 2 ** 23],
  ],
  ['pcm-s32', [4, (view, at, little) => view.getInt32(at, little) / 2 ** 31]],
  ['pcm-f32', [4, (view, at, little) => view.getFloat32(at, little)]],
  ['pcm-f64', [8, (view, at, little) => view.getFloat64(at, little)]],
]);

/** Undefined if the codec is not a form of PCM. */
export function readPcm(
  { codec, sampleRate, numberOfChannels }: AudioConfig,
  packets: readonly Packet[],
): Pcm | undefined {
  const format = FORMATS.get(codec.replace(/be$/, ''));
  if (!format) return undefined;
  const [size, read] = format;
  const littleEndian = !codec.endsWith('be');
  const view = viewOf(concat(packets.map(({ data }) => data)));
  const stride = size * numberOfChannels;
  const channels = Array.from({ length: numberOfChannels }, (_, channel) => {
    const samples = new Float32Array(Math.floor(view.byteLength / stride));
    for (let i = 0; i < samples.length; i++) samples[i] = read(view, i * stride + channel * size, littleEndian);
    return samples;
  });
  return { channels, sampleRate };
}
