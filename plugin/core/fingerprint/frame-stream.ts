import { DoukiError } from '../util/errors.ts';
import { Assembler, JITTER } from './assembler.ts';
import type { FrameAnalyser } from './frame-analyser.ts';
import { Polarity } from './polarity.ts';
import { RangeSet, type Range } from '../time/ranges.ts';
import type { PcmChunk } from './types.ts';

const SAMPLE_RATES = { least: 2000, most: 384000 };
const TEMPOS = { least: 0.25, most: 4 };
/** Samples for each media second that still leave the kernel room for a useful batch. */
const MAX_SAMPLES_PER_SECOND = 384000;
/** A stream changes its sample rate or tempo now and then. Seams in all but the latest few are given up. */
const MAX_FORMATS = 3;
/** 300 years: wall-clock timestamps fit, and sample positions stay exact. */
const MAX_TIME = 1e10;

function check({ channels, sampleRate, time, tempo = 1 }: PcmChunk): void {
  const refuse = (message: string): never => {
    throw new DoukiError('invalid-argument', message);
  };
  const isChannel = (each: Float32Array) => ArrayBuffer.isView(each) && each.length === channels[0].length;
  if (!Array.isArray(channels) || !channels.length || !channels.every(isChannel)) {
    refuse('channels must be a list of one or more Float32Arrays of one length');
  }
  if (!(sampleRate >= SAMPLE_RATES.least && sampleRate <= SAMPLE_RATES.most)) {
    refuse(`sampleRate must be from ${SAMPLE_RATES.least} to ${SAMPLE_RATES.most}, not ${sampleRate}`);
  }
  const slowest = Math.max(TEMPOS.least, sampleRate / MAX_SAMPLES_PER_SECOND);
  if (!(tempo >= slowest && tempo <= TEMPOS.most))
    refuse(`tempo must be from ${slowest} to ${TEMPOS.most}, not ${tempo}`);
  if (typeof time !== 'number' || !(Math.abs(time) < MAX_TIME)) refuse(`time must be a number of seconds, not ${time}`);
}

/** Chunks of PCM in, batches of frames out. Each frame is analysed once, from the first audio that covers it. */
export class FrameStream<Batch> {
  /** Seconds of audio received. */
  readonly heard = new RangeSet(2 * JITTER);
  private readonly analysed = new RangeSet();
  private readonly polarity = new Polarity();
  /** The one in use comes last. */
  private assemblers: Assembler<Batch>[] = [];

  constructor(
    private readonly framesPerSecond: number,
    private readonly createAnalyser: (sampleRate: number, tempo: number) => FrameAnalyser<Batch>,
    private readonly receive: (batch: Batch) => void,
  ) {}

  push(chunk: PcmChunk): void {
    check(chunk);
    const { channels, sampleRate, time, tempo = 1 } = chunk;
    if (!channels[0].length) return;
    this.heard.add(time, time + (channels[0].length * tempo) / sampleRate);
    this.assemblerFor(sampleRate, tempo).push(this.polarity.align(channels, sampleRate), time);
  }

  /** Takes a batch that another stream made, in place of the audio that it `heard`. */
  pushBatch(batch: Batch, heard: readonly Range[]): void {
    for (const { start, end } of heard) this.heard.add(start, end);
    this.receive(batch);
  }

  /** Hands over every frame that the audio so far can give. */
  drain(): void {
    for (const assembler of this.assemblers) assembler.drain();
  }

  /** Lets frames [from, to) be analysed again if their audio comes again. */
  reopen(from: number, to: number): void {
    this.analysed.remove(from, to);
  }

  /** Forgets that a range of seconds was ever heard. */
  forget({ start, end }: Range): void {
    this.reopen(Math.ceil(start * this.framesPerSecond), Math.ceil(end * this.framesPerSecond));
    this.heard.remove(start, end);
    for (const assembler of this.assemblers) assembler.forget(start + JITTER, end - JITTER);
  }

  private assemblerFor(sampleRate: number, tempo: number): Assembler<Batch> {
    const fits = ({ analyser }: Assembler<Batch>) => analyser.sampleRate === sampleRate && analyser.tempo === tempo;
    const current = this.assemblers.at(-1);
    if (current && fits(current)) return current;
    current?.drain();
    const assembler =
      this.assemblers.find(fits) ?? new Assembler(this.createAnalyser(sampleRate, tempo), this.analysed, this.receive);
    this.assemblers = [...this.assemblers.filter((other) => other !== assembler), assembler].slice(-MAX_FORMATS);
    return assembler;
  }
}
