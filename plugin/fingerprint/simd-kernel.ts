import { createWorkspace, WORKSPACE, type Kernel } from './kernel.ts';
import { KERNEL_BASE64 } from './kernel.generated.ts';

type KernelExports = Omit<Kernel, 'workspace'> &
  Record<keyof typeof WORKSPACE | 'free', WebAssembly.Global> & { memory: WebAssembly.Memory };

const PAGE_BYTES = 65536;

/** Throws where WebAssembly or its SIMD is missing or forbidden. */
export function createSimdKernel(): Kernel {
  const bytes = Uint8Array.from(atob(KERNEL_BASE64), (character) => character.charCodeAt(0));
  const wasm = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as KernelExports;
  const floats = Object.values(WORKSPACE).reduce((sum, length) => sum + length);
  wasm.memory.grow(Math.ceil((4 * floats) / PAGE_BYTES) + 1);
  let address = 64 * Math.ceil(wasm.free.value / 64);
  const workspace = createWorkspace((length, name) => {
    wasm[name].value = address;
    const array = new Float32Array(wasm.memory.buffer, address, length);
    address += array.byteLength;
    return array;
  });
  return { workspace, resample: wasm.resample, transform: wasm.transform, pick: wasm.pick };
}
