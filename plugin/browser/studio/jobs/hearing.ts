// Decoding is most of what listening costs, so a file's peaks are kept, and any later search goes over those instead.
import { FRAMES_PER_SECOND } from '../../../core/fingerprint/grid.ts';
import { PeakStream } from '../../../core/fingerprint/analyser.ts';
import { type PeakBatch, STRONG_RADIUS } from '../../../core/fingerprint/peaks.ts';
import type { PcmChunk } from '../../../core/fingerprint/types.ts';
import type { TimeRange } from '../../../core/time/ranges.ts';
import { decode } from './decode.ts';
import { type AudioSource, LEVELS_PER_SECOND } from './types.ts';

/** A waveform looks at one sample in this many. It is only a picture, and this keeps its cost far below decoding's. */
const STRIDE = 7;
/** A file that claims to be longer than this many seconds gets a waveform of this much. */
const MAX_WAVEFORM_SECONDS = 24 * 3600;
/** The peaks of a longer file are not kept, so that memory does not grow with it. They come to about 12 MB an hour. */
const MAX_KEPT_SECONDS = 2 * 3600;

/** The loudest sample of each slice of time. */
export class Waveform {
  readonly levels: Uint8ClampedArray;

  constructor(duration: number) {
    this.levels = new Uint8ClampedArray(Math.ceil(Math.min(duration, MAX_WAVEFORM_SECONDS) * LEVELS_PER_SECOND));
  }

  push({ channels, sampleRate, time }: PcmChunk): void {
    for (const samples of channels) {
      for (let i = 0; i < samples.length; i += STRIDE) {
        const slice = Math.floor((time + i / sampleRate) * LEVELS_PER_SECOND);
        const level = 255 * Math.abs(samples[i]);
        if (level > this.levels[slice]) this.levels[slice] = level;
      }
    }
  }
}

/** What is kept of one audio track. */
export interface Recording {
  /** Seconds. */
  duration: number;
  waveform: Uint8ClampedArray;
  /** Each batch of peaks, with the ranges of audio that it was found in. */
  batches: (Pick<PeakBatch, 'from' | 'to' | 'count'> & { heard: TimeRange[] })[];
  /** Their frames, bins, grades and energies, one after another. */
  floats: Blob;
}

interface Listener {
  onPeaks(batch: PeakBatch, heard: readonly TimeRange[]): void;
  /** Called as the audio goes by, with its media time. A recording has no `chunk`. */
  onTime(time: number, chunk?: PcmChunk): unknown;
}

/** Goes through a file's audio, or through the recording that an earlier call gave. */
export async function hear(
  source: AudioSource | Recording,
  { onPeaks, onTime }: Listener,
): Promise<{ waveform: Uint8ClampedArray; recording?: Recording }> {
  if ('batches' in source) {
    const floats = new Float32Array(await source.floats.arrayBuffer());
    let at = 0;
    const take = (length: number) => floats.subarray(at, (at += length));
    for (const { from, to, count, heard } of source.batches) {
      const [frames, bins, grades, energies] = [count, count, count, to - from].map(take);
      onPeaks({ from, to, count, frames, bins, grades, energies }, heard);
      await onTime(to / FRAMES_PER_SECOND);
    }
    return { waveform: source.waveform };
  }

  const { duration } = source;
  const isKept = duration <= MAX_KEPT_SECONDS;
  const picture = new Waveform(duration);
  const batches: Recording['batches'] = [];
  const parts: Float32Array<ArrayBuffer>[] = [];
  const stream = new PeakStream({ radius: STRONG_RADIUS, wasm: true }, (batch) => {
    const { from, to, count, frames, bins, grades, energies } = batch;
    const heard = stream.heard.ranges
      .filter(({ end }) => end >= from / FRAMES_PER_SECOND)
      .map((range) => ({ ...range }));
    onPeaks(batch, heard);
    if (!isKept) return;
    batches.push({ from, to, count, heard });
    parts.push(...[frames, bins, grades].map((values) => values.slice(0, count)), energies.slice(0, to - from));
  });
  for await (const chunk of decode(source)) {
    picture.push(chunk);
    stream.push(chunk);
    await onTime(chunk.time, chunk);
  }
  stream.drain();
  const waveform = picture.levels;
  return { waveform, recording: isKept ? { duration, waveform, batches, floats: new Blob(parts) } : undefined };
}
