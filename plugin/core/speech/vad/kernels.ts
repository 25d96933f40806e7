import { fromBase64 } from '../../util/bytes.ts';
import { BLOCK, MAX_INPUTS, MEMORY_FLOATS, STATE, type VadKernel } from './layout.ts';
import { KERNEL_BASE64 } from './model.generated.ts';

type KernelExports = Omit<VadKernel, 'memory'> & { memory: WebAssembly.Memory; floats: WebAssembly.Global };

/** Throws where WebAssembly or its SIMD is missing or forbidden. */
export function createSimdKernel(): VadKernel {
  const instance = new WebAssembly.Instance(new WebAssembly.Module(fromBase64(KERNEL_BASE64)));
  const { memory, floats, dense, lstm } = instance.exports as unknown as KernelExports;
  return { memory: new Float32Array(memory.buffer, floats.value, MEMORY_FLOATS), dense, lstm };
}

export const sigmoid = (x: number): number => 1 / (1 + Math.exp(-x));

/** The same steps in plain JavaScript, for pages that forbid WebAssembly. */
export function createPlainKernel(): VadKernel {
  const memory = new Float32Array(MEMORY_FLOATS);
  const rows = new Int32Array(MAX_INPUTS);
  const values = new Float32Array(MAX_INPUTS);

  function dense(matrix: number, input: number, inputs: number, output: number, outputs: number, floor: number): void {
    let count = 0;
    for (let i = 0; i < inputs; i++) {
      rows[count] = BLOCK * (i + 1);
      values[count] = memory[input + i];
      if (values[count]) count++;
    }
    for (let done = 0; done < outputs; done += 4) {
      const column = matrix + (done - (done % BLOCK)) * (inputs + 1) + (done % BLOCK);
      let s0 = memory[column];
      let s1 = memory[column + 1];
      let s2 = memory[column + 2];
      let s3 = memory[column + 3];
      for (let i = 0; i < count; i++) {
        const at = column + rows[i];
        const value = values[i];
        s0 += value * memory[at];
        s1 += value * memory[at + 1];
        s2 += value * memory[at + 2];
        s3 += value * memory[at + 3];
      }
      memory[output + done] = Math.max(floor, s0);
      memory[output + done + 1] = Math.max(floor, s1);
      memory[output + done + 2] = Math.max(floor, s2);
      memory[output + done + 3] = Math.max(floor, s3);
    }
  }

  function lstm(gates: number, cell: number, hidden: number): void {
    for (let unit = 0, gate = gates; unit < STATE; unit++, gate++) {
      const kept = sigmoid(memory[gate + STATE]) * memory[cell + unit];
      memory[cell + unit] = kept + sigmoid(memory[gate]) * Math.tanh(memory[gate + 2 * STATE]);
      memory[hidden + unit] = sigmoid(memory[gate + 3 * STATE]) * Math.tanh(memory[cell + unit]);
    }
  }

  return { memory, dense, lstm };
}
