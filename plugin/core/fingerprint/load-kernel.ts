import { fromBase64 } from '../util/bytes.ts';
import { createWorkspace, type Kernel, type Workspace } from './kernel.ts';
import { KERNEL_BASE64 } from './kernel.generated.ts';
import { createPicker } from './plain/pick.ts';
import { createResampler, downmix } from './plain/resample.ts';
import { createTransform } from './plain/transform.ts';

type KernelExports = Omit<Kernel, 'workspace' | 'downmix'> &
  Record<keyof Workspace, WebAssembly.Global> & {
    memory: WebAssembly.Memory;
    mix(count: number, gain: number): void;
  };

/** Samples mixed at a time: few enough to stay in the fastest cache while they are copied in and out. */
const MIX_LENGTH = 4096;

/** Throws where WebAssembly or its SIMD is missing or forbidden. */
function createSimdKernel(): Kernel {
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

/** In plain JavaScript, for pages that forbid WebAssembly. kernel/ holds the same steps in SIMD. */
function createPlainKernel(): Kernel {
  const workspace = createWorkspace((length) => new Float32Array(length));
  return {
    workspace,
    downmix,
    ...createResampler(workspace),
    transform: createTransform(workspace),
    pick: createPicker(workspace),
  };
}

let plain: Kernel | undefined;
let fastest: Kernel | undefined;

/** The SIMD kernel where it is wanted and can run, and otherwise the plain one. */
export function kernelFor(wasm: boolean): Kernel {
  if (!wasm) return (plain ??= createPlainKernel());
  try {
    return (fastest ??= createSimdKernel());
  } catch {
    return (fastest = kernelFor(false));
  }
}
