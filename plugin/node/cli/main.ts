import { existsSync } from 'node:fs';
import { CommanderError } from 'commander';
import { EXIT } from './exit-codes.ts';
import { fileError, systemCode } from '../files/file-error.ts';
import { createProgram } from './program.ts';
import { fail } from './terminal/output.ts';
import { isTerminal } from './terminal/text.ts';

/** A glob can give `-pilot-.mkv`. What names a file and is not shaped like a flag is that file. */
const asPath = (arg: string) =>
  arg.startsWith('-') && !/^-(-?|\w|-[a-z-]+)$/.test(arg) && existsSync(arg) ? `./${arg}` : arg;

/** The flags alone that may come with no command, to start the questions. */
const hasNoCommand = (args: readonly string[]) => args.length === 0 || (args.length === 2 && args[0] === '--data-dir');

async function run(args: readonly string[]): Promise<void> {
  if (hasNoCommand(args) && isTerminal(process.stdin) && isTerminal(process.stdout)) {
    const { askForJob } = await import('./terminal/questions.ts');
    const job = await askForJob(args[1]);
    if (!job) {
      process.exitCode = EXIT.interrupted.code;
      return;
    }
    args = job;
  }
  await createProgram().parseAsync(args.map(asPath), { from: 'user' });
}

/** Runs the `douki` command, and sets the exit code. */
export async function main(args: readonly string[]): Promise<void> {
  // A reader that has seen enough, such as `head`, closes the pipe. That is no failure.
  process.stdout.on('error', (error) => systemCode(error) === 'EPIPE' || fail(fileError(error, 'stdout')));
  process.stderr.on('error', () => undefined);
  try {
    await run(args);
  } catch (error) {
    // Commander has printed its own.
    if (error instanceof CommanderError) process.exitCode = error.exitCode && EXIT.usage.code;
    else fail(error);
  }
}
