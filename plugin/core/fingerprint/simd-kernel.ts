import { fromBase64 } from '../util/bytes.ts';
import { createWorkspace, type Kernel, type Workspace } from './kernel.ts';
import { KERNEL_BASE64 } from './kernel.generated.ts';

type KernelExports = Omit<Kernel, 'workspace' | 'downmix'> &
  Record<keyof Workspace, WebAssembly.Global> & {
    memory: WebAssembly.Memory;
    mix(count: number, gain: number): void;
  };

/** Samples mixed at a time: few enough to stay in the fastest cache while they are copied in and out. */
const MIX_LENGTH = 4096;

/** Throws where WebAssembly or its SIMD is missing or forbidden. */
export function createSimdKernel(): Kernel {
  const bytes = fromBase64(KERNEL_BASE64);
  const wasm = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as KernelExports;
  const workspace = createWorkspace((length, name) => new Float32Array(wasm.memory.buffer, wasm[name].value, length));

  function downmix(channels: readonly Float32Array[], from: number, mono: Float32Array): void {
    if (channels.length === 1) return mono.set(channels[0].subarray(from, from + mono.length));
    for (let done = 0; done < mono.length; done += MIX_LENGTH) {
      const count = Math.min(MIX_LENGTH, mono.length - done);
      for (let i = 0; i < channels.length; i++) {
        (i ? workspace.signal : workspace.input).set(channels[i].subarray(from + done, from + done + count));
        if (i) wasm.mix(count, i === channels.length - 1 ? 1 / channels.length : 1);
      }
      mono.set(workspace.input.subarray(0, count), done);
    }
  }

  const { halve, resample, decimateByThree, transform, pick } = wasm;
  return { workspace, downmix, halve, resample, decimateByThree, transform, pick };
}
