import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { Fuzzer } from './fuzz.js';

const fuzzer = new Fuzzer();
const names = await fuzzer.targets();

describe('a mutated input gives a result or a DoukiError, without hanging or filling memory', () => {
  after(() => fuzzer.close());
  for (const name of names) {
    it(name, async () => {
      const { finds, accepted } = await fuzzer.fuzz(name, { seed: 1, runs: 100 });
      assert.deepEqual(finds, []);
      // Damage to a .douki itself is meant to be refused. Any other target that takes nothing is stuck at its door.
      assert.ok(accepted > 0 || name === 'douki');
    });
  }
});

describe('the fuzzer', () => {
  const module = new URL('faulty-targets.js', import.meta.url);
  const FAULTS = { throws: /TypeError/, overflows: /call stack/, hoards: /MiB of memory/, hangs: /hung/ };
  for (const [name, fault] of Object.entries(FAULTS)) {
    it(`finds a parser that ${name}`, async (t) => {
      const strict = new Fuzzer({ module, memoryMiB: 300, ...(name === 'hangs' && { hangMs: 100 }) });
      t.after(() => strict.close());
      const { finds } = await strict.fuzz(name, { seed: 1, runs: 1 });
      assert.match(finds[0].fault, fault);
    });
  }
});
