import { DoukiError } from '../../../core/errors.ts';
import { notify, perform, type TaskContext } from './activity.ts';
import { pack, type OwnSection } from './finish.ts';
import { server, upload } from './server.ts';

/** Never replaces a section of the same name without being asked to. */
async function send(body: Blob, name: string, task: TaskContext, replace = false): Promise<void> {
  task.step(`Sending ${name}`);
  try {
    await upload(body, name, replace, task.signal);
    notify('done', server.value?.mode === 'local' ? `Saved ${name} in ${server.value.name}.` : `Published ${name}.`);
  } catch (error) {
    if (!(error instanceof DoukiError && error.code === 'exists')) throw error;
    notify('warning', `${name}: the library already has a section of that name.`, {
      label: 'Replace it',
      run: () => perform(`Sending ${name}`, (retry) => send(body, name, retry, true)),
    });
  }
}

export function publishSection(own: OwnSection): Promise<void> {
  return perform(`Finishing ${own.draft.name}`, async (task) => send(await pack(own, task), own.draft.name, task));
}

export async function publishFiles(files: File[]): Promise<void> {
  for (const file of files) await perform(`Sending ${file.name}`, (task) => send(file, file.name, task));
}
