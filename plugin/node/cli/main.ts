import { existsSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { version } from '../../../package.json';
import { defineConvert } from './commands/convert.ts';
import { defineCreate } from './commands/create.ts';
import { defineDetect } from './commands/detect.ts';
import { defineDiscover } from './commands/discover.ts';
import { defineImport } from './commands/import.ts';
import { defineIndex } from './commands/index-folder.ts';
import { defineInfo } from './commands/info.ts';
import { defineMatch } from './commands/match.ts';
import { defineMerge } from './commands/merge.ts';
import { nonEmpty, withExamples } from './commands/options.ts';
import { definePack } from './commands/pack.ts';
import { defineServe } from './commands/serve.ts';
import { defineSync } from './commands/sync.ts';
import { defineUnpack } from './commands/unpack.ts';
import { EXIT } from './exit-codes.ts';
import { fileError, systemCode } from '../files/file-error.ts';
import { fail } from './terminal/output.ts';
import { isTerminal, paint, printable } from './terminal/text.ts';

const GROUPS = {
  'Videos:': [defineDiscover, defineCreate, defineSync, defineMatch],
  'Libraries:': [defineInfo, definePack, defineUnpack, defineIndex, defineImport, defineServe],
  'Subtitles:': [defineDetect, defineConvert, defineMerge],
};

const exitCodesHelp = () =>
  ['\nExit codes:', ...Object.values(EXIT).map(({ code, meaning }) => `  ${String(code).padEnd(5)}${meaning}`)].join(
    '\n',
  );

/** The command with all its subcommands. Each imports its real work only when it runs. */
function createProgram(): Command {
  const program = new Command('douki')
    .description(
      'Subtitles that find their own place. With no command, on a terminal, it asks its way through the job.',
    )
    .version(version)
    .option('--data-dir <folder>', 'folder that holds the default library (env: DOUKI_DATA_DIR)', nonEmpty)
    .option('-q, --quiet', 'show no progress, warnings or list of files written')
    .configureHelp({
      showGlobalOptions: true,
      styleTitle: (title) => paint('bold', title),
      subcommandTerm: (command) => command.name(),
    })
    .configureOutput({
      outputError: (text, write) =>
        write(`${paint('red', 'douki:', process.stderr)} ${printable(text.replace(/^error: /, '')).trim()}\n`),
    })
    .exitOverride();
  for (const [heading, definitions] of Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    for (const define of definitions) define(program);
  }
  program.commandsGroup('Help:').helpCommand('help [command]', "show a command's options and examples");
  withExamples(
    program,
    ['Turn a subtitled episode into a library', 'create episode-01.mkv --detect -o songs/'],
    ['Put its songs on the whole season', 'sync season/ songs/ --merge --format mkv -o subtitled/'],
  );
  for (const command of [program, ...program.commands]) command.addHelpText('after', exitCodesHelp);
  return program;
}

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
