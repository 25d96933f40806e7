import { basename } from 'node:path';
import type { Command } from 'commander';
import { safeName, stemOf } from '../../../core/util/file-names.ts';
import { reportWritten, wrote } from '../terminal/output.ts';
import * as flag from './options.ts';

async function unpack(location: string, flags: flag.CommonFlags): Promise<void> {
  const { unpackSection } = await import('../../jobs/unpack-section.ts');
  const files = await unpackSection(location, flags.output ?? safeName(stemOf(basename(location))), flags);
  const lines = files.map((file) => wrote(file));
  reportWritten(flags, { files }, files.length > 0 ? lines : ['This section has no subtitles or fonts.']);
}

export function defineUnpack(program: Command): void {
  const command = program
    .command('unpack')
    .summary('take the subtitles and fonts out of a section')
    .description("Write a section's subtitles as NAME.LANG.ass, and its fonts into fonts/. The section is not changed.")
    .argument('<section>', '.douki file or URL')
    .addOption(flag.outputOption('folder', 'where to write (default: a folder named after the file)'))
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .action((location: string) => unpack(location, command.optsWithGlobals()));
  flag.withExamples(command, ['Take them out to edit', 'unpack opening.douki -o opening/']);
}
