import { Polarity } from '../../core/fingerprint/polarity.ts';
import { DoukiError } from '../../core/util/errors.ts';
import { SAMPLE_RATE } from '../../core/fingerprint/grid.ts';
import type { PcmChunk } from '../../core/fingerprint/types.ts';
import type { TimeRange } from '../../core/time/ranges.ts';
import { AudioLog } from './audio-log.ts';
import { probeMedia, readHead } from './probe.ts';
import { fileUrl, startTool } from './process.ts';
import { tracksMeant } from './tracks.ts';

export interface DecodeOptions {
  /** Which audio track, counting from 0. By default the first. */
  audioTrack?: number;
  /** Default 8,000, which the engine takes as it is. */
  sampleRate?: number;
  /** Decodes only this, by a seek, which in some containers is not exact. It may give nothing. */
  stretch?: TimeRange;
  signal?: AbortSignal;
}

/**
 * Decoded audio, mono, on the container's clock. Each chunk overwrites the one before.
 * ffmpeg is stopped when the loop over it ends, or by `stop`.
 */
export interface DecodedAudio extends AsyncIterable<PcmChunk> {
  /** The media's length in seconds, once the first chunk has come and if the container knows it. */
  readonly duration: number | undefined;
  /** How many audio tracks the file has, long before the first chunk. Undefined if ffmpeg ends without saying. */
  readonly trackCount: Promise<number | undefined>;
  stop(): void;
}

/** Samples a chunk. Each costs a line of log, so larger is quicker. */
const CHUNK_SAMPLES = 65536;
/** Where a broadcast changes its sample rate or channels, ffmpeg drops the chunk that it was filling. */
const BROADCAST_CHUNK_SAMPLES = 4096;
/** Samples that ffmpeg may decode ahead of us (16 MB a channel), so that it keeps working while we do. */
const SAMPLES_AHEAD = 2 ** 22;
/** A jump in timestamps of more seconds than this is a gap. One lost AAC frame is; Vorbis's jitter is not. */
const MIN_GAP = 0.02;
const MAX_CHANNELS = 3;
const SAMPLE_BYTES = Float32Array.BYTES_PER_ELEMENT;
/**
 * In MPEG-TS and its like, ffmpeg counts time from the first stream in use. This second output, which discards what
 * it copies, keeps the picture in use, so that audio which starts after the picture stays late.
 */
const KEEP_PICTURE = ['-map', '0:V?', '-map', '0:a:0?', '-c', 'copy', '-f', 'null', '-'];

/** What ffmpeg gives each of left and right in a mono mix. The centre goes in whole. */
const SIDE_GAIN = Math.fround(Math.SQRT1_2);

/**
 * Mixes left, right and any centre as ffmpeg would, but turns round a side that would cancel the other. ffmpeg
 * resamples every channel before it mixes them, so it costs ffmpeg nothing to leave this step out.
 */
class FrontMix {
  readonly #polarity = new Polarity();
  readonly #sampleRate: number;

  constructor(sampleRate: number) {
    this.#sampleRate = sampleRate;
  }

  /** The result is written over the start of `interleaved`. */
  toMono(interleaved: Float32Array, channels: number): Float32Array {
    if (channels === 1) return interleaved;
    const length = interleaved.length / channels;
    const sides = [interleaved, interleaved.subarray(1)];
    for (const { start, end, signs } of this.#polarity.runs(sides, length, this.#sampleRate, channels)) {
      const rightGain = signs[1] * SIDE_GAIN;
      for (let i = start, at = start * channels; i < end; i++, at += channels) {
        const sum = Math.fround(SIDE_GAIN * interleaved[at]) + Math.fround(rightGain * interleaved[at + 1]);
        interleaved[i] = channels > 2 ? Math.fround(sum) + interleaved[at + 2] : sum;
      }
    }
    return interleaved.subarray(0, length);
  }
}

/** Whether a file's first bytes are those of MP4, Matroska, WAV or AVI, or FLAC, which need no such care. */
const isOrderly = (head: Buffer) =>
  head.toString('latin1', 4, 8) === 'ftyp' || ['\x1aE\xdf\xa3', 'RIFF', 'fLaC'].includes(head.toString('latin1', 0, 4));

/** `channels`, if given, are mixed in equal parts. ffmpeg mixes by the layout otherwise. */
function decodeArguments(path: string, head: Buffer, sampleRate: number, audioTrack: number, channels = 0): string[] {
  const mayBeBroadcast = !isOrderly(head);
  const chunkSamples = mayBeBroadcast ? BROADCAST_CHUNK_SAMPLES : CHUNK_SAMPLES;
  const filters = [
    ...(channels ? [`pan=mono|c0<${Array.from({ length: channels }, (_, i) => `c${i}`).join('+')}`] : []),
    `aresample=${sampleRate}:async=1:min_hard_comp=${MIN_GAP}`,
    // The last step of the mix is ours: see `FrontMix`.
    'aformat=sample_fmts=flt:channel_layouts=mono|stereo|3.0',
    `asetnsamples=n=${chunkSamples}:p=0`,
    'ashowinfo',
  ];
  return [
    ['-i', fileUrl(path), '-map', `0:a:${audioTrack}`],
    ['-af', filters.join(), '-c:a', 'pcm_f32le'],
    ['-f', 'fifo', '-fifo_format', 'f32le', '-queue_size', `${SAMPLES_AHEAD / chunkSamples}`, 'pipe:1'],
    mayBeBroadcast ? KEEP_PICTURE : [],
  ].flat();
}

/**
 * Starts decoding a file at once, without probing it first. Unless a `stretch` is asked for, it decodes from the
 * beginning, since that alone is exact in every container.
 */
export const decodeAudio = (path: string, options: DecodeOptions = {}): Promise<DecodedAudio> => decode(path, options);

async function decode(path: string, options: DecodeOptions, channels?: number): Promise<DecodedAudio> {
  const { audioTrack = 0, sampleRate = SAMPLE_RATE, stretch, signal } = options;
  const log = new AudioLog(sampleRate);
  const seek = stretch ? ['-ss', `${stretch.start}`, '-t', `${stretch.end - stretch.start}`] : [];
  const args = [...seek, ...decodeArguments(path, await readHead(path), sampleRate, audioTrack, channels)];
  const ffmpeg = startTool('ffmpeg', args, { media: path, signal, onLog: (line) => log.read(line) });
  // Node discards the output of a child that ends while nobody is listening.
  ffmpeg.stdout.on('readable', () => undefined);
  const parts: Buffer[] = [];
  let waitingBytes = 0;
  const buffer = new Float32Array(MAX_CHANNELS * CHUNK_SAMPLES);
  const mix = new FrontMix(sampleRate);

  function takeSamples(length: number): Float32Array {
    const bytes = new Uint8Array(buffer.buffer, 0, length * SAMPLE_BYTES);
    for (let filled = 0; filled < bytes.length;) {
      const copied = parts[0].copy(bytes, filled);
      filled += copied;
      if (copied < parts[0].length) parts[0] = parts[0].subarray(copied);
      else parts.shift();
    }
    waitingBytes -= bytes.length;
    return buffer.subarray(0, length);
  }

  /** The samples and the log come down separate pipes, so a chunk is ready when both have arrived. */
  function* readyChunks(): Generator<PcmChunk> {
    while (log.chunks.length > 0 && log.chunks[0].samples * log.chunks[0].channels * SAMPLE_BYTES <= waitingBytes) {
      const [{ time: logged, samples: length, channels }] = log.chunks.splice(0, 1);
      const time = logged + (stretch?.start ?? 0);
      const samples = mix.toMono(takeSamples(length * channels), channels);
      const early = Math.max(0, Math.ceil(-time * sampleRate));
      if (early < length) yield { channels: [samples.subarray(early)], sampleRate, time: time + early / sampleRate };
    }
  }

  async function* chunks(): AsyncGenerator<PcmChunk> {
    try {
      for await (const part of ffmpeg.stdout as AsyncIterable<Buffer>) {
        parts.push(part);
        waitingBytes += part.length;
        yield* readyChunks();
      }
      await ffmpeg.done;
      yield* readyChunks();
    } catch (error) {
      signal?.throwIfAborted();
      // ffmpeg's words for a missing track speak of its own options. If that is the cause, this throws ours.
      const info = await probeMedia(path).catch(() => undefined);
      const track = info && tracksMeant(info, 'audio', audioTrack)[0];
      // Nor will ffmpeg mix down channels whose layout it does not know.
      if (log.hasAudio || channels || !track?.channels || track.channels <= 2) throw error;
      return yield* await decode(path, options, track.channels);
    } finally {
      ffmpeg.stop();
    }
    if (waitingBytes > 0) throw new DoukiError('internal', 'this ffmpeg does not report audio times as expected');
    if (!log.hasAudio && !stretch) throw new DoukiError('no-audio', 'the audio track is empty', { url: path });
  }

  return {
    get duration() {
      return log.duration;
    },
    // Why ffmpeg failed comes out of the loop over its chunks.
    trackCount: Promise.race([log.trackCount, Promise.allSettled([ffmpeg.done]).then(() => undefined)]),
    stop: ffmpeg.stop,
    [Symbol.asyncIterator]: chunks,
  };
}
