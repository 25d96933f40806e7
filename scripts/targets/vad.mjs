// Writes the speech detector's kernel and weights into a TypeScript file that it imports, so it comes before every bundle.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tsImport } from 'tsx/esm/api';
import { compileKernel, generated } from '../generate.mjs';

const require = createRequire(import.meta.url);
const { BLOCK, LAYERS, MAX_INPUTS, MEMORY_FLOATS, STATE } = await tsImport(
  '../../plugin/core/speech/vad/layout.ts',
  import.meta.url,
);

const MODEL = require.resolve('@ricky0123/vad-web/dist/silero_vad_v6.onnx');
/** The file holds two networks as the branches of an `If`. This one takes 8 kHz. */
const BRANCH = 'else_branch';
/** A weight is a whole number up to this, times its row's scale. */
const LEVELS = 2047;

/** The network's constant tensors, by name. */
function readTensors() {
  const { onnx } = require('../../node_modules/onnxruntime-web/lib/onnxjs/ort-schema/protobuf/onnx.js');
  const { graph } = onnx.ModelProto.decode(readFileSync(MODEL));
  const branch = graph.node.flatMap((node) => node.attribute).find(({ name }) => name === BRANCH).g;
  return (name) => {
    const node = branch.node.find(({ output }) => output[0].endsWith(`__${name}`));
    if (!node) throw new Error(`${MODEL} has no tensor ${name}`);
    return new Float32Array(new Uint8Array(node.attribute[0].t.rawData).buffer);
  };
}

/** Each layer of layout.ts as its `bias` and `weight(output, input)`. */
function readLayers() {
  const tensor = readTensors();
  const convolution = (index, channels, firstTap = 0) => {
    const weights = tensor(`encoder.${index}.reparam_conv.weight`);
    return {
      bias: tensor(`encoder.${index}.reparam_conv.bias`),
      weight: (output, input) =>
        weights[3 * (output * channels + (input % channels)) + firstTap + Math.floor(input / channels)],
    };
  };
  const [fromInput, fromState, inputBias, stateBias] = ['weight_ih', 'weight_hh', 'bias_ih', 'bias_hh'].map((name) =>
    tensor(`decoder.rnn.${name}`),
  );
  const decoder = tensor('decoder.decoder.2.weight');
  return {
    conv0: convolution(0, 65),
    conv1: convolution(1, 128),
    conv2: convolution(2, 64, 1),
    conv3: convolution(3, 64, 1),
    lstm: {
      bias: inputBias.map((bias, i) => bias + stateBias[i]),
      weight: (output, input) => (input < STATE ? fromInput : fromState)[output * STATE + (input % STATE)],
    },
    decoder: { bias: tensor('decoder.decoder.2.bias'), weight: (_, input) => decoder[input] },
  };
}

/** The weights, in the form that vad/weights.ts describes and reads. */
function packWeights() {
  const layers = readLayers();
  const [floats, high, low] = [[], [], []];
  for (const [name, { inputs, outputs }] of Object.entries(LAYERS)) {
    for (let output = 0; output < outputs; output++) {
      const row = Array.from({ length: inputs }, (_, input) => layers[name].weight(output, input));
      const scale = Math.max(...row.map(Math.abs)) / LEVELS || 1;
      floats.push(layers[name].bias[output], scale);
      for (const weight of row) {
        const level = Math.round(weight / scale) + LEVELS + 1;
        high.push(level >> 4);
        low.push(level & 15);
      }
    }
  }
  const nibbles = Uint8Array.from({ length: low.length / 2 }, (_, i) => low[2 * i] | (low[2 * i + 1] << 4));
  return Buffer.concat([new Uint8Array(Float32Array.from(floats).buffer), Uint8Array.from(high), nibbles]);
}

export default [
  generated('plugin/core/speech/vad/model.generated.ts', 'vad', async () => ({
    KERNEL_BASE64: await compileKernel('plugin/core/speech/vad/kernel/index.ts', {
      BLOCK,
      MAX_INPUTS,
      MEMORY_FLOATS,
      STATE,
    }),
    WEIGHTS_BASE64: packWeights(),
  })),
];
