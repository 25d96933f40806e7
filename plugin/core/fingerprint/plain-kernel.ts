// The kernel in plain JavaScript, for pages that forbid WebAssembly. kernel/ holds the same steps in SIMD.
import { createWorkspace, type Kernel } from './kernel.ts';
import { createPicker } from './plain/pick.ts';
import { createResampler, downmix } from './plain/resample.ts';
import { createTransform } from './plain/transform.ts';

export function createPlainKernel(): Kernel {
  const workspace = createWorkspace((length) => new Float32Array(length));
  return {
    workspace,
    downmix,
    ...createResampler(workspace),
    transform: createTransform(workspace),
    pick: createPicker(workspace),
  };
}
