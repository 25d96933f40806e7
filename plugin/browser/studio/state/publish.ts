// Sending sections to the library that `douki serve` keeps. Nothing there is replaced without being asked for.
import { effect, signal, untracked } from '@preact/signals';
import { DoukiError } from '../../../core/util/errors.ts';
import type { Section } from '../../../core/format/types.ts';
import { runJob } from '../jobs/run-job.ts';
import { dismissProblems, listNames, notify, notifyUnused, perform } from './activity.ts';
import { finish, type OwnSection } from './finish.ts';
import { sectionsIn } from './libraries.ts';
import { allDrafts, rename } from './make.ts';
import { ask, settleNames, suggestName } from './naming.ts';
import { findListed, type ListedSection, mayWrite, server, upload } from './server.ts';

/** Files that were dropped before the token was given. */
export const waitingFiles = signal<File[]>([]);

interface Sending {
  section: Section;
  /** Its file, where that can be sent as it is. */
  body?: Blob;
  /** Gives the person's own section its new name too, or says why that will not do. */
  onRename?(name: string): string | undefined;
}

/** Gives the name under which it was stored, if it was. */
async function send({ section, body, onRename }: Sending, replaced?: ListedSection): Promise<string | undefined> {
  const { name, source } = section;
  const tried = await perform(`Sending ${name}`, async (task) => {
    body ??= await runJob('pack', section, { ...task, subject: name });
    try {
      await upload(body, name, replaced, task.signal);
      return { isTaken: false };
    } catch (error) {
      if (!(error instanceof DoukiError && error.code === 'exists')) throw error;
      return { isTaken: true, theirs: await findListed(name, task.signal) };
    }
  });
  if (!tried?.isTaken) return tried && name;

  let renamed = name;
  const answer = await ask({
    kind: 'taken',
    ours: section,
    theirs: tried.theirs,
    suggestion: suggestName(name, source?.file, [name]),
    rename(text) {
      renamed = text.trim();
      if (!renamed) return 'A section needs a name.';
      return renamed === name ? 'That is the name that is taken.' : onRename?.(renamed);
    },
  });
  if (answer === 'keep') return send({ section, body, onRename }, tried.theirs);
  if (answer === 'renamed') return send({ section: { ...section, name: renamed }, onRename });
  notify('warning', `${name} was not sent, and the library’s own is as it was.`);
  return undefined;
}

function notifySent(names: string[]): void {
  if (!names.length) return;
  const all = listNames(names);
  notify('done', server.value?.mode === 'local' ? `Saved ${all} in ${server.value.name}.` : `Published ${all}.`);
}

/** The drafts that are on their way, by id. */
const publishing = new Set<string>();

export async function publishSection(own: OwnSection): Promise<void> {
  const { id } = own.draft;
  if (publishing.has(id)) return;
  publishing.add(id);
  await nameAndSend(own).finally(() => publishing.delete(id));
}

async function nameAndSend(own: OwnSection): Promise<void> {
  if (!(await settleNames([own]))) return;
  const { id } = own.draft;
  const named = allDrafts.value.find(({ draft }) => draft.id === id) ?? own;
  const section = await perform(`Finishing ${named.draft.name}`, (task) => finish(named, task));
  const name = section && (await send({ section, onRename: (name) => rename(id, name) }));
  if (name) notifySent([name]);
}

/** `.douki` files, and ZIPs of them. */
export async function publishFiles(files: File[]): Promise<void> {
  if (!mayWrite.value) {
    waitingFiles.value = [...waitingFiles.value, ...files];
    return notify('warning', `To publish ${listNames(files.map(({ name }) => name))}, give the upload token.`);
  }
  const sent: string[] = [];
  for (const [i, file] of files.entries()) {
    const sections = await perform(`Reading ${file.name}`, (task) => sectionsIn(file, task));
    if (sections?.length === 0) notifyUnused([file], 'there is no section in it, and the library makes its own index');
    const body = sections?.length === 1 && !(await isZip(file)) ? file : undefined;
    for (const section of sections ?? []) {
      const name = await send({ section, body });
      if (name) sent.push(name);
      else if (!mayWrite.value) {
        // The token was refused, so the rest wait for a new one.
        notifySent(sent);
        return publishFiles(files.slice(i));
      }
    }
  }
  notifySent(sent);
}

const isZip = async (file: File) => (await file.slice(0, 2).text()) === 'PK';

effect(() => {
  const files = waitingFiles.value;
  if (!mayWrite.value || !files.length) return;
  waitingFiles.value = [];
  untracked(() => {
    dismissProblems();
    void publishFiles(files);
  });
});
