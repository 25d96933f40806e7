import { toDoukiError } from '../../core/util/errors.ts';
import { type Batch, Batcher } from './decode/batcher.ts';
import { bestDecoder } from './decode/best-decoder.ts';
import { PageDecoder } from './decode/page-decoder.ts';
import { readPcm } from './decode/pcm.ts';
import type { BatchDecoder, Pcm } from './decode/types.ts';
import { AppendStream, newEditListState, placeSegment } from './append-stream.ts';
import { createDemuxer } from '../../core/containers/create-demuxer.ts';
import type { Frame } from '../../core/containers/types.ts';
import { RangeSet, sharedLength, type TimeRange } from '../../core/time/ranges.ts';
import { type CaptureMessage, type CaptureReply, JOIN, type PcmSink } from './types.ts';

/**
 * Batches that may wait to be decoded; the oldest give way. Chosen, not measured: it only bounds memory, at about an
 * hour of audio, which is more than a browser buffers.
 */
const MAX_WAITING = 2048;
/**
 * Seconds of overlap from which new audio replaces what was heard. Chosen, not measured: above the frame or two that
 * neighbouring segments share, and below the shortest segments.
 */
const REPLACING = 0.25;

/**
 * A decoder has failed if it loses more than this share of a batch, and more than these seconds. Chosen, not measured:
 * they lie between what a decoder drops while it settles, a few frames, and the half that Firefox lost of a WAV.
 */
const MAX_LOSS = { share: 0.25, seconds: 0.15 };

const secondsOf = ({ channels, sampleRate }: Pcm) => (channels[0]?.length ?? 0) / sampleRate;

interface Job extends Batch {
  /** On the first batch of a run that was appended together: all of that run. */
  run?: TimeRange;
}

/** The half of capture that turns `Capture`'s messages into PCM. It runs in a worker or on the main thread. */
export class CaptureDecoder {
  readonly #sink: PcmSink;
  readonly #reply: (reply: CaptureReply) => void;
  readonly #pageDecoder: PageDecoder;
  readonly #firstChoice: BatchDecoder;
  #decoder: BatchDecoder;
  readonly #streams = new Map<number, AppendStream>();
  #editLists = newEditListState();
  #batcher = new Batcher();
  #jobs: (Job | { expired: TimeRange })[] = [];
  /** What was decoded, and what the sink has had by any method. */
  #decoded = new RangeSet(JOIN);
  #heard = new RangeSet(JOIN);
  #received = 0;
  #handled = 0;
  #working = false;
  #ended = false;
  /** Changes with the source, so that audio still in the decoder is not taken for the new one's. */
  #generation = 0;
  #disposed = false;

  constructor(sink: PcmSink, reply: (reply: CaptureReply) => void) {
    this.#sink = sink;
    this.#reply = (message) => {
      try {
        if (!this.#disposed) reply(message);
      } catch {
        // The way to report a failure is what failed.
      }
    };
    this.#pageDecoder = new PageDecoder(this.#reply);
    this.#decoder = this.#firstChoice = bestDecoder(this.#pageDecoder);
  }

  receive(message: CaptureMessage): void {
    if (this.#disposed) return;
    if (message.type === 'reset') this.#received = this.#handled = message.count;
    else if (message.type !== 'live-pcm' && message.type !== 'decoded') this.#received++;
    try {
      this.#handle(message);
    } catch (error) {
      this.#report(error);
    }
    if (message.type !== 'live-pcm' && !this.#working) void this.#work();
  }

  dispose(): void {
    this.#disposed = true;
    this.#clear();
  }

  #handle(message: CaptureMessage): void {
    switch (message.type) {
      case 'reset':
        this.#clear();
        return this.#sink.reset();
      case 'append': {
        const stream = this.#streams.get(message.buffer) ?? new AppendStream(this.#editLists);
        this.#streams.set(message.buffer, stream);
        this.#enqueue(stream.append(message.bytes, message.settings, message.more));
        if (stream.encrypted) this.#reply({ type: 'encrypted', handled: this.#received });
        return;
      }
      case 'segment': {
        const { bytes, primes } = message;
        const frames = createDemuxer(bytes, this.#editLists)?.push(bytes) ?? [];
        if (primes !== undefined) this.#streams.set(primes, new AppendStream(this.#editLists, frames[0]?.config));
        return this.#enqueue(placeSegment(frames, message));
      }
      case 'abort':
        return this.#streams.get(message.buffer)?.abort();
      case 'close':
        return void this.#streams.delete(message.buffer);
      case 'frames':
        return this.#enqueue(message.frames);
      case 'live-pcm': {
        const { time, channels, sampleRate, tempo = 1 } = message.chunk;
        this.#heard.add(time, time + (channels[0].length / sampleRate) * tempo);
        return this.#sink.push(message.chunk);
      }
      case 'decoded':
        return this.#pageDecoder.receive(message.id, message);
      case 'forget':
        // In its turn, or audio that is still waiting would be heard after it was forgotten.
        return void this.#jobs.push({ expired: message.range });
      case 'end':
        this.#ended = true;
    }
  }

  #clear(): void {
    this.#generation++;
    this.#decoder.dispose();
    this.#decoder = this.#firstChoice;
    this.#streams.clear();
    this.#editLists = newEditListState();
    this.#batcher = new Batcher();
    this.#jobs = [];
    this.#decoded = new RangeSet(JOIN);
    this.#heard = new RangeSet(JOIN);
    this.#ended = false;
  }

  #enqueue(frames: readonly Frame[]): void {
    let run: TimeRange | undefined;
    for (const batch of this.#batcher.add(frames)) {
      if (run && Math.abs(batch.start - run.end) < REPLACING) {
        run.end = batch.end;
        this.#jobs.push(batch);
      } else {
        run = { start: batch.start, end: batch.end };
        this.#jobs.push({ ...batch, run });
      }
    }
    this.#jobs.splice(0, this.#jobs.length - MAX_WAITING);
  }

  #forget(range: TimeRange): void {
    this.#decoded.remove(range.start, range.end);
    this.#heard.remove(range.start, range.end);
    this.#sink.forget(range);
  }

  /** Each batch waits for the decoder, so that this never holds up its thread. */
  async #work(): Promise<void> {
    this.#working = true;
    for (let job; (job = this.#jobs.shift());) {
      const generation = this.#generation;
      await this.#perform(job).catch((error) => generation === this.#generation && this.#report(error));
      if (this.#jobs.length)
        this.#reply({ type: 'progress', handled: this.#handled, heard: [...this.#decoded.ranges] });
    }
    try {
      if (this.#ended) this.#sink.flush();
    } catch (error) {
      this.#report(error);
    }
    this.#working = this.#ended = false;
    this.#handled = this.#received;
    this.#reply({ type: 'progress', handled: this.#handled, heard: [...this.#decoded.ranges] });
  }

  async #perform(job: Job | { expired: TimeRange }): Promise<void> {
    if ('expired' in job) return this.#forget(job.expired);
    const { start, end, run } = job;
    const generation = this.#generation;
    const pcm = await this.#decode(job);
    if (generation !== this.#generation) return this.#firstChoice.dispose();
    if (!pcm?.channels.length) return;

    // This is how an audio-track switch looks from here, whatever the player: other audio, at times already heard.
    if (run && sharedLength(run, this.#heard.ranges) > REPLACING) this.#forget(run);
    const { sampleRate } = pcm;
    const length = Math.min(pcm.channels[0].length, Math.round((end - start) * sampleRate));
    const channels = pcm.channels.map((samples) => samples.subarray(samples.length - length));
    this.#sink.push({ channels, sampleRate, time: end - length / sampleRate });
    this.#decoded.add(start, end);
    this.#heard.add(start, end);
  }

  /** Undefined if it cannot be decoded, which leaves it to WebAudio. */
  async #decode(batch: Batch): Promise<Pcm | undefined> {
    const { frames, start, end } = batch;
    const { config } = frames[0];
    const generation = this.#generation;
    const pcm = readPcm(config, frames) ?? (await this.#decoder.decode(config, frames));
    if (!pcm || generation !== this.#generation) return undefined;
    const [given, returned] = [end - start, secondsOf(pcm)];
    if (given - returned <= Math.max(MAX_LOSS.seconds, MAX_LOSS.share * given)) return pcm;

    // What did come has no known place in time.
    const amount = `${returned.toFixed(1)} s of ${given.toFixed(1)} s`;
    this.#report(new Error(`The browser decoded only ${amount} of ${config.codec} audio, so another way is tried.`));
    if (this.#decoder === this.#pageDecoder) return undefined;
    this.#decoder.dispose();
    this.#decoder = this.#pageDecoder;
    return this.#decode(batch);
  }

  #report(error: unknown): void {
    this.#reply({ type: 'error', message: toDoukiError(error).message });
  }
}
