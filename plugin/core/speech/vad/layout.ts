// The shape of Silero VAD at 8 kHz, with every layer as a matrix. The build and both kernels follow it.

/** New samples in a frame, and the samples before them that the network also sees. */
export const FRAME = 256;
export const CONTEXT = 32;
/** Each frame gives COLUMNS spectra of BINS magnitudes, from windows that overlap by half. */
export const WINDOW = 128;
export const COLUMNS = 4;
export const BINS = WINDOW / 2 + 1;
/** Units of the LSTM. */
export const STATE = 128;

/**
 * A convolution's inputs are three neighbouring columns. The last two have fewer, since their other taps only ever lie
 * on padding. The LSTM's are the encoder's output and then its own.
 */
export const LAYERS = {
  conv0: { inputs: 3 * BINS, outputs: 128 },
  conv1: { inputs: 3 * 128, outputs: 64 },
  conv2: { inputs: 2 * 64, outputs: 64 },
  conv3: { inputs: 64, outputs: 128 },
  lstm: { inputs: 2 * STATE, outputs: 4 * STATE },
  decoder: { inputs: STATE, outputs: 1 },
};

/** Outputs that a kernel sums at once: eight vectors, which is what the registers hold. */
export const BLOCK = 32;
export const MAX_INPUTS = 3 * 128;
/** Room for the matrices and the activations. */
export const MEMORY_FLOATS = 1 << 18;

/** The inner loops of the network. Arguments are indices into `memory`. */
export interface VadKernel {
  readonly memory: Float32Array;
  /**
   * output = max(floor, bias + matrix × input). For each BLOCK outputs, the matrix holds their biases and then their
   * weights for each input in turn. Inputs of zero, which padding and ReLU make common, cost nothing.
   */
  dense(matrix: number, input: number, inputs: number, output: number, outputs: number, floor: number): void;
  /** One step of the LSTM, from its input, forget, cell and output gates. */
  lstm(gates: number, cell: number, hidden: number): void;
}
