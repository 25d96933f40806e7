import { join } from 'node:path';
import type { Command } from 'commander';
import { DoukiError } from '../../../core/errors.ts';
import { readBytes } from '../../files/read.ts';
import { writeWhole } from '../../files/write.ts';
import { fail, jobReporting, reportWritten, wrote } from '../terminal/output.ts';
import { count, printable } from '../terminal/text.ts';
import { existingDefaultLibrary } from './open-library.ts';
import * as flag from './options.ts';

async function index(named: string | undefined, flags: flag.CommonFlags): Promise<void> {
  const { INDEX_FILE, writeIndex } = await import('../../../core/format/library-index.ts');
  const { folderEntries } = await import('../../files/library/folder-index.ts');
  const folder = named ?? (await existingDefaultLibrary(flags.dataDir));
  const file = flags.output ?? join(folder, INDEX_FILE);
  const { entries, errors } = await folderEntries(folder, file, jobReporting(flags));
  errors.forEach(fail);
  if (entries.length === 0) {
    if (errors.length > 0) return;
    throw new DoukiError('not-found', 'this folder holds no .douki file', { url: folder });
  }
  const content = Buffer.from(writeIndex(entries));
  const current = await readBytes(file).catch(() => undefined);
  const changed = !current || !content.equals(current);
  if (changed) await writeWhole(file, content, flags);
  const line = changed ? wrote(file, count(entries.length, 'section')) : `${printable(file)} is up to date.`;
  reportWritten(flags, { file, changed, sections: entries.map(({ name }) => name) }, [line]);
}

export function defineIndex(program: Command): void {
  const command = program
    .command('index')
    .summary("write a library's douki.json")
    .description(
      'Write douki.json, the index of the .douki files in and below a folder. A player that is given the index ' +
        "fetches a section's subtitles and fonts only once it matches.",
    )
    .argument('[folder]', 'library folder (default: the default library)')
    .addOption(flag.outputOption('file', 'where to write it (default: douki.json in the folder)'))
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .action((folder?: string) => index(folder, command.optsWithGlobals()));
  flag.withExamples(command, ['After copying sections into a library', 'index songs/ --force']);
}
