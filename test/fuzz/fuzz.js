import { fork } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';

const FINDS = join(import.meta.dirname, '../../.cache/fuzz');

/** Feeds mutated inputs to the targets of a module. An input depends only on its target, seed and index. */
export class Fuzzer {
  #worker;

  /** No input is over a few megabytes. The limits are far above what one needs, even on a busy machine. */
  constructor({ module = new URL('targets.js', import.meta.url), hangMs = 30_000, memoryMiB = 1024 } = {}) {
    Object.assign(this, { module, hangMs, memoryMiB });
  }

  async targets() {
    return (await this.#prepare({ type: 'list' })).names;
  }

  /** Gives the counts of inputs `accepted` and `refused`, the CPU time of the `slowest`, and the `finds`. */
  async fuzz(name, { seed, from = 0, runs }) {
    const report = { accepted: 0, refused: 0, slowest: { milliseconds: 0 }, peakMiB: 0, finds: [] };
    for (let index = from; index < from + runs; index++) {
      const { input } = await this.#prepare({ type: 'make', name, seed, index });
      const { outcome, milliseconds, peakMiB, ...result } = await this.#ask({ type: 'run', name, input }, this.hangMs);
      const fault = peakMiB > this.memoryMiB ? `it took ${Math.round(peakMiB)} MiB of memory` : result.fault;
      if (fault) {
        this.close();
        report.finds.push({ index, fault, file: save(`${name}-${seed}-${index}`, input) });
        continue;
      }
      report[outcome]++;
      report.peakMiB = Math.max(report.peakMiB, peakMiB);
      if (milliseconds > report.slowest.milliseconds) report.slowest = { milliseconds, index };
    }
    return report;
  }

  close() {
    this.#worker?.kill('SIGKILL');
    this.#worker = undefined;
  }

  async #prepare(message) {
    const reply = await this.#ask(message, 600_000);
    if (reply.fault) throw new Error(`The fuzzer itself failed at ${JSON.stringify(message)}: ${reply.fault}`);
    return reply;
  }

  #ask(message, limitMs) {
    const worker = (this.#worker ??= fork(join(import.meta.dirname, 'worker.js'), [String(this.module)], {
      execArgv: ['--import', 'tsx', `--max-old-space-size=${this.memoryMiB}`],
      serialization: 'advanced',
    }));
    return new Promise((resolve) => {
      const settle = (reply) => {
        clearTimeout(watchdog);
        worker.off('message', settle).off('exit', onExit);
        resolve(reply);
      };
      const onExit = (code, signal) => settle({ fault: `the process ended with ${signal ?? code}` });
      const watchdog = setTimeout(() => settle({ fault: `it hung for ${limitMs / 1000} s` }), limitMs);
      worker.on('message', settle).on('exit', onExit).send(message);
    });
  }
}

function save(name, input) {
  mkdirSync(FINDS, { recursive: true });
  writeFileSync(join(FINDS, name), input);
  return relative('.', join(FINDS, name));
}
