import { AudioSampleSink } from 'mediabunny';
import { DoukiError, toDoukiError } from '../../../plugin/errors.ts';
import type { PcmChunk } from '../../../plugin/fingerprint/types.ts';
import type { TimeRange } from '../../../plugin/match/types.ts';
import { codecName, openInput, originOf } from '../containers/media-input.ts';
import type { AudioSource } from './types.ts';

/** Seconds decoded before a range and thrown away: after a seek, a decoder needs some packets to settle. */
const PRE_ROLL = 0.5;

/** The audio of `range`, or all of it, in media time. A chunk is valid until the next is asked for. */
export async function* decode(source: AudioSource, range?: TimeRange): AsyncGenerator<PcmChunk> {
  const input = await openInput(source.file);
  const origin = await originOf(input);
  const track = (await input.getAudioTracks())[source.track];
  const { start, end } = range ?? { start: 0, end: Infinity };
  const from = start > PRE_ROLL ? origin + start - PRE_ROLL : undefined;
  let planes: Float32Array[] = [];
  try {
    for await (const sample of new AudioSampleSink(track).samples(from, origin + end)) {
      const { sampleRate, numberOfFrames, numberOfChannels } = sample;
      const time = sample.timestamp - origin;
      if (planes.length !== numberOfChannels || planes[0].length < numberOfFrames) {
        planes = Array.from({ length: numberOfChannels }, () => new Float32Array(numberOfFrames));
      }
      planes.forEach((plane, planeIndex) => sample.copyTo(plane, { planeIndex, format: 'f32-planar' }));
      sample.close();

      const first = Math.max(0, Math.round((start - time) * sampleRate));
      const last = Math.min(numberOfFrames, Math.round((end - time) * sampleRate));
      if (first >= last) continue;
      const channels = planes.map((plane) => plane.subarray(first, last));
      yield { channels, sampleRate, time: time + first / sampleRate };
    }
  } catch (cause) {
    const message = `its ${await codecName(track)} audio could not be decoded: ${toDoukiError(cause).message}`;
    throw new DoukiError('invalid-media', message, { cause });
  } finally {
    input.dispose();
  }
}
