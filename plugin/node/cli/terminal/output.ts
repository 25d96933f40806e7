import { toDoukiError } from '../../../core/errors.ts';
import { exitCodeOf } from '../exit-codes.ts';
import type { JobOptions } from '../../job.ts';
import { ProgressLine } from './progress-line.ts';
import { paint, printable } from './text.ts';

// Results go to stdout. Progress, warnings and errors go to stderr, so that a pipe gets only what it asked for.

/** The flags that say how a command reports. */
export interface ReportFlags {
  json?: boolean;
  quiet?: boolean;
}

const progress = new ProgressLine();

export function print(lines: readonly string[], stream: NodeJS.WriteStream = process.stdout): void {
  progress.clear();
  if (lines.length > 0) stream.write(`${lines.join('\n')}\n`);
}

/** Prints a command's result: `data` for `--json`, or else `lines`. */
export function report({ json }: ReportFlags, data: unknown, lines: readonly string[]): void {
  print(json ? [JSON.stringify(data, null, 2)] : lines);
}

/** Prints the result of a command that writes files, which `--quiet` silences. */
export const reportWritten: typeof report = (flags, data, lines) => report(flags, data, flags.quiet ? [] : lines);

/** A line that says what was written. */
export const wrote = (path: string, detail = ''): string =>
  `${paint('green', 'Wrote')} ${printable(path)}${detail && paint('dim', `  ${printable(detail)}`)}`;

/** Prints an error as one line. The first one decides the exit code. */
export function fail(cause: unknown): void {
  const error = toDoukiError(cause);
  print([`${paint('red', 'douki:', process.stderr)} ${printable(error.message)}`], process.stderr);
  if (process.env.DOUKI_DEBUG) console.error(error);
  process.exitCode ||= exitCodeOf(error.code);
}

/** The options that make a job show its progress and warnings. A season would repeat a warning, so each shows once. */
export function jobReporting({ quiet }: ReportFlags): JobOptions {
  if (quiet) return {};
  const shown = new Set<string>();
  return {
    onProgress: (step) => progress.show(step),
    onWarning(message) {
      if (shown.has(message)) return;
      shown.add(message);
      print([`${paint('yellow', 'warning:', process.stderr)} ${printable(message)}`], process.stderr);
    },
  };
}
