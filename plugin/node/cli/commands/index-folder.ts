import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { DoukiError } from '../../../core/util/errors.ts';
import { readBytes, statOf } from '../../files/read.ts';
import { writeWhole } from '../../files/write.ts';
import { formatHours } from '../../time.ts';
import { fail, jobReporting, reportWritten, wrote } from '../terminal/output.ts';
import { count, printable } from '../terminal/text.ts';
import { existingDefaultLibrary } from './open-library.ts';
import * as flag from './options.ts';

interface Flags extends flag.CommonFlags {
  catalogue?: boolean;
}

/** Sections that a manifest may list itself before it is worth a warning: each is downloaded by every viewer. */
const MANY_LISTED = 20;

const outcomeOf = (file: string, changed: boolean, detail: string) =>
  changed ? wrote(file, detail) : `${printable(file)} is up to date.`;

const noSections = (folder: string) => new DoukiError('not-found', 'this folder holds no .douki file', { url: folder });

async function catalogue(named: string | undefined, flags: Flags): Promise<void> {
  const { INDEX_FILE } = await import('../../../core/format/library-index.ts');
  const { CATALOGUE_FILE } = await import('../../../core/format/catalogue/manifest.ts');
  const { updateFolder } = await import('../../files/library/folder-catalogue.ts');
  const { sectionFilesIn } = await import('../../files/library/folder.ts');
  const folder = named ?? (await existingDefaultLibrary(flags.dataDir));
  const [file, indexFile] = [CATALOGUE_FILE, INDEX_FILE].map((name) => join(folder, name));
  if (!(await statOf(file)) && (await sectionFilesIn(folder)).length === 0) throw noSections(folder);
  const reporting = jobReporting(flags);
  const { manifest, entries, changed, errors, index } = await updateFolder(folder, {
    ...reporting,
    force: flags.force,
    verify: true,
  });
  errors.forEach(fail);
  if (entries.length > MANY_LISTED) {
    const reason = 'are very short, imported, or made with other fingerprinter options';
    reporting.onWarning?.(`${entries.length} sections ${reason}, so ${file} has their whole fingerprints`);
  }
  const files = manifest.files + entries.length;
  const { seconds } = manifest;
  const indexed = index && { file: indexFile, changed: index.changed, sections: index.names };
  reportWritten(flags, { ...indexed, catalogue: { file, changed, files, seconds } }, [
    outcomeOf(file, changed, `${count(files, 'section')}, ${formatHours(seconds)}`),
    ...(index ? [outcomeOf(indexFile, index.changed, count(index.names.length, 'section'))] : []),
  ]);
}

async function index(named: string | undefined, flags: Flags): Promise<void> {
  if (flags.catalogue) return catalogue(named, flags);
  const { INDEX_FILE, writeIndex } = await import('../../../core/format/library-index.ts');
  const { folderEntries } = await import('../../files/library/folder-index.ts');
  const folder = named ?? (await existingDefaultLibrary(flags.dataDir));
  const file = flags.output ?? join(folder, INDEX_FILE);
  const { entries, errors } = await folderEntries(folder, file, jobReporting(flags));
  errors.forEach(fail);
  if (entries.length === 0) {
    if (errors.length > 0) return;
    throw noSections(folder);
  }
  const content = Buffer.from(writeIndex(entries));
  const current = await readBytes(file).catch(() => undefined);
  const changed = !current || !content.equals(current);
  if (changed) await writeWhole(file, content, flags);
  const line = outcomeOf(file, changed, count(entries.length, 'section'));
  reportWritten(flags, { file, changed, sections: entries.map(({ name }) => name) }, [line]);
}

export function defineIndex(program: Command): void {
  const command = program
    .command('index')
    .summary("write a library's index or catalogue")
    .description(
      'Write douki.json, the index of the .douki files in and below a folder. A player that is given the index ' +
        "fetches a section's subtitles and fonts only once it matches.",
    )
    .argument('[folder]', 'library folder (default: the default library)')
    .addOption(flag.outputOption('file', 'where to write it (default: douki.json in the folder)'))
    .addOption(
      new Option('--catalogue', 'also write or update catalogue.json, for a library of any size').conflicts('output'),
    )
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .action((folder?: string) => index(folder, command.optsWithGlobals()));
  flag.withExamples(
    command,
    ['After copying sections into a library', 'index songs/ --force'],
    ['For more than a few seasons', 'index episodes/ --catalogue'],
  );
}
