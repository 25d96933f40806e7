import type { PcmChunk } from '../../../core/fingerprint/types.ts';
import type { CaptureAssets, DeafReason } from '../types.ts';
import { type Block, CHANNELS, PROCESSOR_NAME } from './block.ts';
import { captureLead, MediaClock } from './media-clock.ts';

/** Events after which media time no longer follows on from the captured audio. */
const DISCONTINUITIES = ['seeking', 'pause', 'waiting', 'ratechange'];
/** User activations, which let a suspended AudioContext start. */
const GESTURES = ['pointerup', 'keydown'];
/**
 * How long an AudioContext may take to start, or the audio track to appear, before the state says why not. Chosen, not
 * measured: shorter reports a failure during an ordinary start, and longer leaves the viewer waiting.
 */
const START_TIMEOUT_MS = 1500;

/**
 * Frames in a ScriptProcessorNode's block. Chosen, not measured: the main thread may be busy for its 170 ms at 48 kHz
 * without a dropout. Longer blocks give fewer clock readings.
 */
const SCRIPT_FRAMES = 8192;
/**
 * Blocks queued for the clock's first estimate: 10 s of the worklet's. It only bounds memory if `currentTime` sticks.
 */
const MAX_QUEUED_BLOCKS = 240;

/** Whatever comes in is mixed down by WebAudio's own rules, which keep the centre of 5.1. */
const STEREO = { channelCount: CHANNELS, channelCountMode: 'explicit' } as const;

type Capturable = HTMLMediaElement & { captureStream?(): MediaStream };

export interface LiveCaptureOptions {
  assets: CaptureAssets;
  onChunk(chunk: PcmChunk): void;
  /** `obstacle` may have changed. */
  onChange(): void;
  onError(error: unknown): void;
}

/** Why WebAudio could never capture this element's current source, if that can be told without trying. */
export function liveObstacle(media: Capturable): DeafReason | undefined {
  const isForeign = /^https?:/.test(media.currentSrc) && new URL(media.currentSrc).origin !== origin;
  if (isForeign && media.crossOrigin === null) return 'cross-origin';
  // createMediaElementSource would do, but it takes over the element's sound for good, and silences any later
  // cross-origin source. mozCaptureStream silences the element at once.
  return media.captureStream && typeof AudioContext === 'function' ? undefined : 'unsupported';
}

/** Captures an element as it plays, from a copy of its audio. The sound itself never passes through here. */
export class LiveCapture {
  readonly #media: Capturable;
  readonly #options: LiveCaptureOptions;
  readonly #aborter = new AbortController();
  #context?: AudioContext;
  #stream?: MediaStream;
  #source?: MediaStreamAudioSourceNode;
  #processor?: AudioWorkletNode | ScriptProcessorNode;
  #failure?: DeafReason;
  #timedOut = false;
  readonly #timer: ReturnType<typeof setTimeout>;
  #clock?: MediaClock;
  #queue: Block[] = [];

  constructor(media: HTMLMediaElement, options: LiveCaptureOptions) {
    this.#media = media;
    this.#options = options;
    this.#timer = setTimeout(() => {
      this.#timedOut = true;
      options.onChange();
    }, START_TIMEOUT_MS);
    this.#start().catch((error) => this.#fail(error));
  }

  /** Why nothing is captured, if so. */
  get obstacle(): DeafReason | undefined {
    if (this.#failure || !this.#timedOut) return this.#failure;
    if (!this.#stream?.getAudioTracks().length) return 'no-audio';
    return this.#context?.state === 'running' ? undefined : 'suspended';
  }

  dispose(): void {
    if (this.#aborter.signal.aborted) return;
    this.#aborter.abort();
    clearTimeout(this.#timer);
    this.#source?.disconnect();
    this.#processor?.disconnect();
    if (this.#processor && 'port' in this.#processor) this.#processor.port.close();
    for (const track of this.#stream?.getTracks() ?? []) track.stop();
    this.#context?.close().catch(() => {});
  }

  #on<E extends Event>(target: EventTarget, type: string, listener: (event: E) => void): void {
    const guarded = (event: Event) => {
      try {
        listener(event as E);
      } catch (error) {
        this.#fail(error);
      }
    };
    target.addEventListener(type, guarded, true);
    this.#aborter.signal.addEventListener('abort', () => target.removeEventListener(type, guarded, true));
  }

  async #start(): Promise<void> {
    const [media, options] = [this.#media, this.#options];
    const stream = (this.#stream = media.captureStream?.() as MediaStream);
    const context = (this.#context = new AudioContext());
    const resume = () => void context.resume().catch(() => {});
    for (const type of GESTURES) this.#on(media.ownerDocument, type, resume);
    for (const type of DISCONTINUITIES) this.#on(media, type, () => (this.#clock = undefined));
    this.#on(media, 'volumechange', resume);
    this.#on(context, 'statechange', options.onChange);
    this.#on(stream, 'addtrack', () => this.#connect());
    this.#connect();

    const worklet = await this.#createWorklet(context).catch(() => undefined);
    if (this.#aborter.signal.aborted) return;
    this.#processor = worklet ?? this.#createScriptProcessor(context);
    // Its output is silence, but a node that is not connected to the destination may not be run.
    this.#processor.connect(context.destination);
    this.#connect();
  }

  async #createWorklet(context: AudioContext): Promise<AudioWorkletNode> {
    await context.audioWorklet.addModule(await this.#options.assets.workletUrl());
    const node = new AudioWorkletNode(context, PROCESSOR_NAME, STEREO);
    this.#on<MessageEvent<Block>>(node.port, 'message', ({ data }) => this.#onBlock(data, context));
    node.port.start();
    return node;
  }

  /** For a page that is insecure, or whose Content Security Policy blocks the worklet. */
  #createScriptProcessor(context: AudioContext): ScriptProcessorNode {
    const node = context.createScriptProcessor(SCRIPT_FRAMES, CHANNELS, 1);
    let contextTime: number | undefined;
    this.#on<AudioProcessingEvent>(node, 'audioprocess', ({ inputBuffer }) => {
      // Browsers disagree on `playbackTime`, and Chromium drops blocks while the main thread is busy. What is sure is
      // that a block has ended by now, and starts a whole number of blocks after the one before.
      const { duration } = inputBuffer;
      const latest = context.currentTime - duration;
      contextTime ??= latest - duration;
      const blocks = Math.max(1, Math.floor((latest - contextTime) / duration));
      contextTime = Math.min(latest, contextTime + blocks * duration);
      const channels = Array.from({ length: CHANNELS }, (_, i) => inputBuffer.getChannelData(i).slice());
      this.#onBlock({ channels, contextTime }, context);
    });
    return node;
  }

  /** Listens to the newest audio track: the element gives another when it is switched or replayed. */
  #connect(): void {
    const [context, stream, processor] = [this.#context, this.#stream, this.#processor];
    // A video track would have every frame copied.
    for (const track of stream?.getVideoTracks() ?? []) track.stop();
    const track = stream?.getAudioTracks().at(-1);
    if (!context || !processor || !track || this.#source?.mediaStream.getTrackById(track.id)) return;
    this.#source?.disconnect();
    this.#source = context.createMediaStreamSource(new MediaStream([track]));
    this.#source.connect(processor);
    this.#clock = undefined;
    this.#options.onChange();
  }

  #onBlock(block: Block, context: AudioContext): void {
    const { paused, seeking, readyState, playbackRate, currentTime, preservesPitch } = this.#media;
    if (paused || seeking || readyState < HTMLMediaElement.HAVE_FUTURE_DATA || playbackRate <= 0 || !this.#source) {
      this.#clock = undefined;
      return;
    }
    if (!this.#clock) {
      this.#clock = new MediaClock(playbackRate);
      this.#queue = [];
    }
    const clock = this.#clock;
    clock.observe(context.currentTime, currentTime, captureLead(context, clock.rate));
    this.#queue = [...this.#queue, block].slice(-MAX_QUEUED_BLOCKS);
    while (this.#queue.length) {
      const time = clock.mediaTime(this.#queue[0].contextTime);
      if (time === undefined) return;
      const { channels } = this.#queue.shift() as Block;
      const { sampleRate } = context;
      const speed =
        preservesPitch === false ? { sampleRate: sampleRate / clock.rate } : { sampleRate, tempo: clock.rate };
      this.#options.onChunk({ channels, time, ...speed });
    }
  }

  #fail(error: unknown): void {
    if (this.#aborter.signal.aborted) return;
    // The URL was on our origin, but led to another.
    this.#failure = (error as Error | undefined)?.name === 'SecurityError' ? 'cross-origin' : 'unsupported';
    if (this.#failure === 'unsupported') this.#options.onError(error);
    this.dispose();
    this.#options.onChange();
  }
}
