// The weights as scripts/targets/vad.mjs packs them, row by row in the order of LAYERS: first each row's bias and scale
// as 32-bit floats, then the high 8 bits of each weight, then the low 4 bits, two to a byte. 2048 stands for zero.
import { fromBase64 } from '../../util/bytes.ts';
import { LAYERS } from './layout.ts';
import { WEIGHTS_BASE64 } from './model.generated.ts';

export type LayerName = keyof typeof LAYERS;

/** For each layer, a row for each output: its bias and then its weights. */
export function unpackWeights(): Record<LayerName, Float32Array[]> {
  const bytes = fromBase64(WEIGHTS_BASE64);
  const floats = new DataView(bytes.buffer);
  const shapes = Object.values(LAYERS);
  const high = 8 * shapes.reduce((sum, { outputs }) => sum + outputs, 0);
  const low = high + shapes.reduce((sum, { inputs, outputs }) => sum + inputs * outputs, 0);
  let [rows, weights] = [0, 0];

  function readRow(inputs: number): Float32Array {
    const row = new Float32Array(1 + inputs);
    row[0] = floats.getFloat32(8 * rows, true);
    const scale = floats.getFloat32(8 * rows++ + 4, true);
    for (let i = 1; i <= inputs; i++, weights++) {
      const nibble = (bytes[low + (weights >> 1)] >> (4 * (weights & 1))) & 15;
      row[i] = scale * (16 * bytes[high + weights] + nibble - 2048);
    }
    return row;
  }

  const layers = Object.entries(LAYERS).map(([name, { inputs, outputs }]) => [
    name,
    Array.from({ length: outputs }, () => readRow(inputs)),
  ]);
  return Object.fromEntries(layers) as Record<LayerName, Float32Array[]>;
}
