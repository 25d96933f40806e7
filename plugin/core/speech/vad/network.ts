// Silero VAD's forward pass: four short spectra, four convolutions with ReLU, an LSTM, and a logistic output.
import { createPlainKernel, createSimdKernel, sigmoid } from './kernels.ts';
import { BINS, BLOCK, COLUMNS, CONTEXT, FRAME, LAYERS, STATE, WINDOW, type VadKernel } from './layout.ts';
import { unpackWeights } from './weights.ts';

/** What the network remembers from frame to frame: the LSTM's output, and then its cell. */
export const createState = (): Float32Array => new Float32Array(2 * STATE);

const HALF = WINDOW / 2;
const SEEN = CONTEXT + FRAME;

/** The bins at which the bands from 250 to 3,400 Hz begin. Each band counts alike, so that no one instrument rules. */
const VOICE_BANDS = [4, 8, 14, 23, 36, 55];
/** The power that digital silence counts as: about that of 16-bit rounding. */
const SILENCE = 1e-7;

type Layer = (input: number, output: number) => void;

/**
 * Rows of a DFT under a Hann window. The window is symmetric, so the real parts need only the sums of mirrored samples
 * and the imaginary parts their differences. Sample 0 has no weight, and its place is the bias.
 */
function fourierRows(wave: (angle: number) => number): Float32Array[] {
  return Array.from({ length: HALF }, (_, bin) =>
    Float32Array.from({ length: 1 + HALF }, (_, n) => hann(n) * wave((2 * Math.PI * bin * n) / WINDOW)),
  );
}

const hann = (n: number) => 0.5 - 0.5 * Math.cos((2 * Math.PI * n) / WINDOW);
/** The row of the highest bin, which would otherwise cost a whole block. */
const NYQUIST = Float32Array.from({ length: 1 + HALF }, (_, n) => hann(n) * (n % 2 ? -1 : 1));

export class Network {
  private used = 0;
  private readonly layers: Record<'cosines' | 'sines' | 'conv0' | 'conv1' | 'conv2' | 'conv3' | 'lstm', Layer>;
  private readonly decoder: Float32Array;
  private readonly samples = new Float32Array(SEEN + CONTEXT);
  /** Where the activations are. Columns that feed a convolution have one of zeros on either side. */
  private readonly at = {
    folded: this.allocate(WINDOW),
    spectrum: this.allocate(WINDOW),
    magnitudes: this.allocate((COLUMNS + 2) * BINS),
    conv0: this.allocate((COLUMNS + 2) * LAYERS.conv0.outputs),
    conv1: this.allocate(LAYERS.conv2.inputs),
    conv2: this.allocate(LAYERS.conv3.inputs),
    /** The encoder's output, and then the state. */
    lstm: this.allocate(3 * STATE),
    gates: this.allocate(4 * STATE),
  };

  constructor(private readonly kernel: VadKernel) {
    const weights = unpackWeights();
    this.decoder = weights.decoder[0];
    this.layers = {
      cosines: this.load(fourierRows(Math.cos), -Infinity),
      sines: this.load(fourierRows(Math.sin), -Infinity),
      conv0: this.load(weights.conv0, 0),
      conv1: this.load(weights.conv1, 0),
      conv2: this.load(weights.conv2, 0),
      conv3: this.load(weights.conv3, 0),
      lstm: this.load(weights.lstm, -Infinity),
    };
  }

  /** The probability of speech in a frame whose context begins at `signal[start]`. Moves `state` on. */
  step(signal: Float32Array, start: number, state: Float32Array, gain = 1): number {
    const { at, layers, kernel, decoder } = this;
    const { memory } = kernel;
    this.transform(signal, start, gain);
    const [wide, narrow] = [LAYERS.conv0.outputs, LAYERS.conv1.outputs];
    for (let i = 0; i < COLUMNS; i++) layers.conv0(at.magnitudes + i * BINS, at.conv0 + (i + 1) * wide);
    for (let i = 0; i < COLUMNS / 2; i++) layers.conv1(at.conv0 + 2 * i * wide, at.conv1 + i * narrow);
    layers.conv2(at.conv1, at.conv2);
    layers.conv3(at.conv2, at.lstm);
    const hidden = at.lstm + STATE;
    memory.set(state, hidden);
    layers.lstm(at.lstm, at.gates);
    kernel.lstm(at.gates, hidden + STATE, hidden);
    state.set(memory.subarray(hidden, hidden + 2 * STATE));
    let logit = decoder[0];
    for (let i = 0; i < STATE; i++) logit += (decoder[i + 1] * (state[i] + Math.abs(state[i]))) / 2;
    // Samples that are not numbers would otherwise spoil every later frame.
    if (Number.isNaN(logit)) state.fill(0);
    return sigmoid(logit) || 0;
  }

  /** The mean level of the voice's bands in the frame of the last `step`, in decibels, without the `gain` that it had. */
  loudness(gain: number): number {
    const { memory } = this.kernel;
    let product = 1;
    for (let band = 1; band < VOICE_BANDS.length; band++) {
      let power = 0;
      for (let column = 1; column <= COLUMNS; column++) {
        const first = this.at.magnitudes + column * BINS;
        for (let i = first + VOICE_BANDS[band - 1]; i < first + VOICE_BANDS[band]; i++) power += memory[i] * memory[i];
      }
      product *= (power / (gain * gain) || 0) + SILENCE;
    }
    return (10 * Math.log10(product)) / (VOICE_BANDS.length - 1);
  }

  /** signal → magnitudes. The frame is extended by its own reflection. */
  private transform(signal: Float32Array, start: number, gain: number): void {
    const { at, layers, samples } = this;
    const { memory } = this.kernel;
    const { folded, spectrum } = at;
    samples.set(signal.subarray(start, start + SEEN));
    for (let i = 0; i < CONTEXT; i++) samples[SEEN + i] = samples[SEEN - 2 - i];
    for (let column = 0; column < COLUMNS; column++) {
      const first = column * HALF;
      let nyquist = samples[first + HALF];
      for (let n = 1; n < HALF; n++) {
        const early = samples[first + n];
        const late = samples[first + WINDOW - n];
        memory[folded + n - 1] = early + late;
        memory[folded + HALF + n - 1] = early - late;
        nyquist += NYQUIST[n] * (early + late);
      }
      memory[folded + HALF - 1] = samples[first + HALF];
      layers.cosines(folded, spectrum);
      layers.sines(folded + HALF, spectrum + HALF);
      const magnitudes = at.magnitudes + (column + 1) * BINS;
      for (let bin = 0; bin < HALF; bin++) {
        const real = memory[spectrum + bin];
        const imaginary = memory[spectrum + HALF + bin];
        memory[magnitudes + bin] = gain * Math.sqrt(real * real + imaginary * imaginary);
      }
      memory[magnitudes + HALF] = gain * Math.abs(nyquist);
    }
  }

  /** Starts on a cache line. */
  private allocate(floats: number): number {
    const start = this.used;
    this.used += 16 * Math.ceil(floats / 16);
    return start;
  }

  /** Lays rows of a bias and weights out as `dense` takes them. */
  private load(rows: Float32Array[], floor: number): Layer {
    const { memory, dense } = this.kernel;
    const [outputs, width] = [rows.length, rows[0].length];
    const matrix = this.allocate(outputs * width);
    rows.forEach((row, output) => {
      const column = matrix + (output - (output % BLOCK)) * width + (output % BLOCK);
      for (let i = 0; i < width; i++) memory[column + i * BLOCK] = row[i];
    });
    return (input, output) => dense(matrix, input, width - 1, output, outputs, floor);
  }
}

let plain: Network | undefined;
let fastest: Network | undefined;

/** The network on the SIMD kernel where that is wanted and can run, and otherwise on the plain one. */
export function networkFor(wasm: boolean): Network {
  if (!wasm) return (plain ??= new Network(createPlainKernel()));
  try {
    return (fastest ??= new Network(createSimdKernel()));
  } catch {
    return (fastest = networkFor(false));
  }
}
