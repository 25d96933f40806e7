// Unpacking a hostile upload can take seconds and 100 MB, so it is done here and not on the thread that answers requests.
import { createHash } from 'node:crypto';
import { parentPort } from 'node:worker_threads';
import { toDoukiError } from '../core/util/errors.ts';
import { readDouki } from '../core/format/douki-reader.ts';
import { indexEntryOf } from '../core/format/library-index.ts';
import { createMatcher } from '../core/match/create-matcher.ts';
import type { ValidationReply, ValidationRequest } from '../node/server/validator.ts';

async function validate({ bytes, fileName }: ValidationRequest): Promise<ValidationReply> {
  try {
    const section = readDouki(bytes, { name: fileName });
    if (fileName === undefined) await createMatcher([section]);
    return { entry: indexEntryOf(section, ''), hash: createHash('sha256').update(bytes).digest('hex') };
  } catch (error) {
    const { code, message } = toDoukiError(error);
    return { code, message };
  }
}

parentPort?.on('message', async (request: ValidationRequest) => parentPort?.postMessage(await validate(request)));
