import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { DoukiError, type ErrorCode } from '../../core/util/errors.ts';
import type { IndexEntry } from '../../core/format/types.ts';
import { takeTurns } from './turns.ts';

export interface ValidationRequest {
  bytes: Uint8Array;
  /** Given for a file of the folder. An upload has none, and must also prove that it can be matched. */
  fileName?: string;
}

export interface Validated {
  /** Its `url` is yet to be set. */
  entry: IndexEntry;
  /** The file's SHA-256, in hex. */
  hash: string;
}

export type ValidationReply = Validated | { code: ErrorCode; message: string };

/** The largest honest file takes a few seconds and a few hundred megabytes. */
const MAX_SECONDS = 60;
const MAX_HEAP_MIB = 1024;

/** Reads `.douki` files in a worker thread, one at a time. */
export class Validator {
  private worker?: Worker;
  private readonly inTurn = takeTurns();

  constructor(private readonly script: URL) {}

  /** Rejects with a DoukiError that says what is wrong with the file. */
  async validate(request: ValidationRequest): Promise<Validated> {
    const reply = await this.inTurn(() => this.ask(request));
    if ('code' in reply) throw new DoukiError(reply.code, reply.message);
    return reply;
  }

  async close(): Promise<void> {
    const { worker } = this;
    this.worker = undefined;
    await worker?.terminate();
  }

  private async ask(request: ValidationRequest): Promise<ValidationReply> {
    const worker = (this.worker ??= new Worker(this.script, {
      resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MIB },
    }));
    const signal = AbortSignal.timeout(MAX_SECONDS * 1000);
    try {
      worker.postMessage(request);
      const [reply] = await once(worker, 'message', { signal });
      return reply;
    } catch (error) {
      await this.close();
      if (!signal.aborted && (error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      return { code: 'too-large', message: 'the file takes too much time or memory to read' };
    }
  }
}
