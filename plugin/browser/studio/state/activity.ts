// What the studio is busy with, and what it has to say.
import { signal, type Signal } from '@preact/signals';
import { toDoukiError } from '../../../core/util/errors.ts';
import type { OnProgress } from '../jobs/types.ts';

export interface Task {
  label: Signal<string>;
  /** From 0 to 1; undefined until it is known. */
  fraction: Signal<number | undefined>;
  cancel(): void;
}

/** What running work is given. It serves as the options of `runJob`. */
export interface TaskContext {
  signal: AbortSignal;
  onProgress: OnProgress;
  /** Starts the next stage of the work. */
  step(label: string): void;
}

export interface Notice {
  kind: 'error' | 'warning' | 'done';
  text: string;
  action?: { label: string; run(): void };
}

/** Milliseconds for which good news stays, and for which a warning stays once the person has gone on working. */
const DONE_NOTICE_MS = 6000;
const WARNING_MS = 15_000;

export const tasks = signal<Task[]>([]);
export const notices = signal<Notice[]>([]);

export function dismiss(notice: Notice): void {
  notices.value = notices.peek().filter((other) => other !== notice);
}

export function notify(kind: Notice['kind'], text: string, action?: Notice['action']): void {
  const notice = { kind, text, action };
  const others = notices.peek().filter((other) => other.text !== text && other.kind !== 'done');
  notices.value = [...others, notice];
  const dismissIn = (delay: number) => setTimeout(() => dismiss(notice), delay);
  if (kind === 'done') dismissIn(action ? 3 * DONE_NOTICE_MS : DONE_NOTICE_MS);
  // Not by the clock alone: whoever left a season running has yet to read it.
  if (kind === 'warning') {
    for (const type of ['pointerdown', 'keydown']) addEventListener(type, () => dismissIn(WARNING_MS), { once: true });
  }
}

/** Takes away the errors and warnings, as the person turns to something else. */
export function dismissProblems(): void {
  notices.value = notices.peek().filter(({ kind }) => kind === 'done');
}

/** Names that a message gives before it counts the rest. */
const NAMES_SHOWN = 5;

export function listNames(names: string[]): string {
  const more = names.length - NAMES_SHOWN;
  return new Intl.ListFormat('en-GB').format(more > 1 ? [...names.slice(0, NAMES_SHOWN), `${more} more`] : names);
}

/** Says which files were not used, and why. */
export function notifyUnused(files: File[], reason: string): void {
  if (files.length) notify('warning', `Left out ${listNames(files.map(({ name }) => name))}: ${reason}.`);
}

export const notifyError = (error: unknown) => notify('error', toDoukiError(error).message);

export function notifyWarnings(subject: string, warnings: string[]): void {
  const more = warnings.length > 1 ? ` (and ${warnings.length - 1} more)` : '';
  if (warnings.length) notify('warning', `${subject}: ${warnings[0]}${more}`);
}

export const isCancelled = (error: unknown) => error instanceof DOMException && error.name === 'AbortError';

/** Shows `work` with its progress and a Cancel button. It rejects as `work` does. `outer` cancels it too. */
export async function track<T>(
  label: string,
  work: (context: TaskContext) => Promise<T>,
  outer?: AbortSignal,
): Promise<T> {
  const controller = new AbortController();
  const task: Task = { label: signal(label), fraction: signal(undefined), cancel: () => controller.abort() };
  outer?.addEventListener('abort', task.cancel, { signal: controller.signal });
  tasks.value = [...tasks.peek(), task];
  try {
    return await work({
      signal: controller.signal,
      onProgress: (fraction) => (task.fraction.value = fraction),
      step(next) {
        task.label.value = next;
        task.fraction.value = undefined;
      },
    });
  } finally {
    outer?.removeEventListener('abort', task.cancel);
    tasks.value = tasks.peek().filter((other) => other !== task);
  }
}

/** `track` for what a person has asked for: a failure becomes a notice, and gives nothing. */
export async function perform<T>(label: string, work: (context: TaskContext) => Promise<T>): Promise<T | undefined> {
  try {
    return await track(label, work);
  } catch (error) {
    if (!isCancelled(error)) notifyError(error);
    return undefined;
  }
}
