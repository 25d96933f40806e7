import { Command } from 'commander';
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
import { defineSync } from './commands/sync.ts';
import { defineUnpack } from './commands/unpack.ts';
import { EXIT } from './exit-codes.ts';
import { defineServe } from './commands/serve.ts';
import { paint, printable } from './terminal/text.ts';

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
export function createProgram(): Command {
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
