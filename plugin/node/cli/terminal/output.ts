import { toDoukiError } from '../../../core/util/errors.ts';
import { exitCodeOf } from '../exit-codes.ts';
import type { JobOptions, TrackUse } from '../../job.ts';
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

function describeUse({ media, kind, track, language, title }: TrackUse): string {
  const facts = [language !== 'und' && language, title && `"${title}"`].filter(Boolean).join(', ');
  return `${media}: using ${kind === 'audio' ? kind : 'subtitle'} track ${track}${facts && ` (${facts})`}`;
}

/**
 * The options that make a job show its progress, its warnings, and each track that it took where there was a choice.
 * A season would repeat a warning, so each shows once. `used` gives the numbers of the tracks taken, for `--json`.
 */
export function jobReporting({ quiet }: ReportFlags): JobOptions & { used(kind: TrackUse['kind']): number[] } {
  const uses: TrackUse[] = [];
  const shown = new Set<string>();
  const say = (lead: string, message: string) => {
    if (!quiet && !shown.has(message)) print([`${lead} ${printable(message)}`], process.stderr);
    shown.add(message);
  };
  return {
    onProgress: quiet ? undefined : (step) => progress.show(step),
    onWarning: (message) => say(paint('yellow', 'warning:', process.stderr), message),
    onTrack(use) {
      uses.push(use);
      if (use.of > 1) say(paint('dim', 'note:', process.stderr), describeUse(use));
    },
    used: (kind) => [...new Set(uses.filter((use) => use.kind === kind).map(({ track }) => track))],
  };
}
