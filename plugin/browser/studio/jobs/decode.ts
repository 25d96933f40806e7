// mediabunny finds the packets and the player's own decoder turns them into sound. mediabunny's would do, except that
// Chromium closes up any gap in the timestamps that pass through it, which puts all later audio early.
import { AudioSampleSink, EncodedPacketSink, type InputAudioTrack } from 'mediabunny';
import { Batcher, type Batch } from '../../capture/decode/batcher.ts';
import { bestDecoder } from '../../capture/decode/best-decoder.ts';
import { PageDecoder } from '../../capture/decode/page-decoder.ts';
import type { Frame } from '../../../core/containers/types.ts';
import { DoukiError, toDoukiError } from '../../../core/util/errors.ts';
import type { PcmChunk } from '../../../core/fingerprint/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import { codecName, openInput, originOf } from '../containers/media-input.ts';
import type { AudioSource } from './types.ts';

/** Seconds decoded on each side of a range and thrown away: a decoder needs some packets to settle. */
const MARGIN = 0.5;
/** Packets gathered before they are decoded. Fewer waste more on settling the decoder for each batch. */
const PACKETS_AT_A_TIME = 180;
/** Seconds that `canDecode` tries: several batches, so that one damaged batch does not condemn a track. */
const TRIAL_SECONDS = 6;

/** Asks the page that started this worker, which answers with a `decoded` message. */
export const pageDecoder = new PageDecoder((request) => postMessage(request));

/** Without WebCodecs, a browser tells whether it has a codec only by decoding some of it. */
export async function canDecode(track: InputAudioTrack): Promise<boolean> {
  if (await track.canDecode()) return true;
  if (typeof AudioDecoder === 'function' || !(await track.getDecoderConfig())) return false;
  const start = await track.getFirstTimestamp();
  return !(await decodePackets(track, { start, end: start + TRIAL_SECONDS }).next()).done;
}

/** The audio of `range`, or all of it, in media time. */
export async function* decode(source: AudioSource, range?: TimeRange): AsyncGenerator<PcmChunk> {
  const input = await openInput(source.file);
  const origin = await originOf(input);
  const track = (await input.getAudioTracks())[source.track];
  const { start, end } = range ?? { start: 0, end: Infinity };
  const wanted = { start: origin + start - MARGIN, end: origin + end + MARGIN };
  const isPlain = /^(pcm-|ulaw|alaw)/.test((await track.getCodec()) ?? '');
  try {
    for await (const { channels, sampleRate, time: stamp } of (isPlain ? readSamples : decodePackets)(track, wanted)) {
      const time = stamp - origin;
      const first = Math.max(0, Math.round((start - time) * sampleRate));
      const last = Math.min(channels[0].length, Math.round((end - time) * sampleRate));
      if (first >= last) continue;
      const inRange = channels.map((samples) => samples.subarray(first, last));
      yield { channels: inRange, sampleRate, time: time + first / sampleRate };
    }
  } catch (cause) {
    if (cause instanceof DOMException && cause.name !== 'EncodingError') throw cause;
    const message = `its ${await codecName(track)} audio could not be decoded: ${toDoukiError(cause).message}`;
    throw new DoukiError('invalid-media', message, { cause });
  } finally {
    input.dispose();
  }
}

async function* readSamples(track: InputAudioTrack, { start, end }: TimeRange): AsyncGenerator<PcmChunk> {
  for await (const sample of new AudioSampleSink(track).samples(start, end)) {
    const channels = Array.from({ length: sample.numberOfChannels }, () => new Float32Array(sample.numberOfFrames));
    channels.forEach((samples, planeIndex) => sample.copyTo(samples, { planeIndex, format: 'f32-planar' }));
    const { sampleRate, timestamp: time } = sample;
    sample.close();
    yield { channels, sampleRate, time };
  }
}

/** A damaged stretch is passed over, as a player would. It is an error only if nothing at all can be decoded. */
async function* decodePackets(track: InputAudioTrack, range: TimeRange): AsyncGenerator<PcmChunk> {
  const decoder = bestDecoder(pageDecoder);
  let failure: unknown;
  let hasDecoded = false;
  for await (const { frames, start, end } of batchesOf(track, range)) {
    const pcm = await decoder.decode(frames[0].config, frames).catch((error) => void (failure = error));
    if (!pcm?.channels.length) continue;
    hasDecoded = true;
    const { channels, sampleRate } = pcm;
    const length = Math.min(channels[0].length, Math.round((end - start) * sampleRate));
    const settled = channels.map((samples) => samples.subarray(samples.length - length));
    yield { channels: settled, sampleRate, time: end - length / sampleRate };
  }
  decoder.dispose();
  if (failure && !hasDecoded) throw failure;
}

async function* batchesOf(track: InputAudioTrack, { start, end }: TimeRange): AsyncGenerator<Batch> {
  // mediabunny always gives the description as a Uint8Array.
  const config = (await track.getDecoderConfig()) as Frame['config'] | null;
  if (!config) throw new Error('its set-up data is missing');
  const sink = new EncodedPacketSink(track);
  const batcher = new Batcher();
  const frames: Frame[] = [];
  const first = start > 0 ? await sink.getPacket(start) : null;
  for (let packet = first ?? (await sink.getFirstPacket()); packet; packet = await sink.getNextPacket(packet)) {
    if (packet.timestamp >= end) break;
    // No duration, since a container stretches a packet over the gap after it. A copy, to let go of the video around it.
    frames.push({ config, time: packet.timestamp, duration: 0, data: packet.data.slice() });
    if (frames.length === PACKETS_AT_A_TIME) yield* batcher.add(frames.splice(0));
  }
  yield* batcher.add(frames);
}
