// Targets with a planted fault each, to show that the fuzzer finds such faults.
import { toDoukiError } from '../../plugin/core/util/errors.ts';

const target = (run) => ({ seeds: () => ['input'], mutate: (seed) => seed, run });
const recurse = () => 1 + recurse();

export default {
  throws: target((bytes) => bytes.missing.length),
  overflows: target(() => {
    try {
      recurse();
    } catch (error) {
      throw toDoukiError(error, 'corrupt');
    }
  }),
  hoards: target(() => Buffer.alloc(320 * 2 ** 20, 1)),
  hangs: target(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)),
};
