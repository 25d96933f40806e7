import { fromBase64 } from '../util/bytes.ts';
import { KERNEL_BASE64 } from './kernel.generated.ts';

const PAGE_BYTES = 1 << 16;

let compiled: WebAssembly.Module | undefined;

/**
 * An instance of kernel/, with `bytes` of zeros from `heap` on for its host to lay out. Throws where WebAssembly or its
 * SIMD is missing or forbidden, or cannot have the memory.
 */
export function instantiateKernel<Functions>(bytes: number) {
  compiled ??= new WebAssembly.Module(fromBase64(KERNEL_BASE64));
  const { exports } = new WebAssembly.Instance(compiled);
  const memory = exports.memory as WebAssembly.Memory;
  const heap = PAGE_BYTES * memory.grow(Math.ceil(bytes / PAGE_BYTES));
  /** Of an array in kernel/memory.ts. */
  const addressOf = (name: string): number => (exports[name] as WebAssembly.Global).value;
  const floats = (name: string, length: number) => new Float32Array(memory.buffer, addressOf(name), length);
  return { wasm: exports as Functions, buffer: memory.buffer, heap, addressOf, floats };
}
