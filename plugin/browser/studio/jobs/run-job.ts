import { DoukiError } from '../../../core/util/errors.ts';
import { decodeFile } from '../../capture/decode/decode-file.ts';
import type { OnProgress } from './types.ts';
import type { JobReply, Jobs } from './worker.ts';

export interface JobOptions {
  signal?: AbortSignal;
  onProgress?: OnProgress;
  /** The file or section that an error should name. */
  subject?: string;
}

export type JobResult<Job extends keyof Jobs> = Awaited<ReturnType<Jobs[Job]>>;

/** Runs a job in a worker of its own. Stopping that worker cancels the job at once and gives back all its memory. */
export function runJob<Job extends keyof Jobs>(
  job: Job,
  input: Parameters<Jobs[Job]>[0],
  { signal, onProgress, subject }: JobOptions = {},
): Promise<JobResult<Job>> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const worker = new Worker(new URL('worker.js', import.meta.url), { type: 'module' });
    const stop = () => {
      worker.terminate();
      signal?.removeEventListener('abort', onAbort);
    };
    const fail = (error: unknown) => {
      stop();
      reject(error);
    };
    const onAbort = () => fail(signal?.reason);

    signal?.addEventListener('abort', onAbort);
    worker.onerror = (event) => {
      event.preventDefault();
      fail(new DoukiError('internal', event.message || 'the studio could not load its worker. Reload the page'));
    };
    worker.onmessage = ({ data }: MessageEvent<JobReply>) => {
      if (data.type === 'decode')
        return decodeFile(data).then((decoded) => worker.postMessage({ id: data.id, decoded }));
      if (data.type === 'progress') return onProgress?.(data.fraction);
      if (data.type === 'failed') return fail(new DoukiError(data.code, data.message, { url: subject }));
      stop();
      resolve(data.result as JobResult<Job>);
    };
    worker.postMessage({ job, input });
  });
}
