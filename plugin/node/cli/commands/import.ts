import { basename, resolve } from 'node:path';
import type { Command } from 'commander';
import { defaultLibrary } from '../../files/library/default-library.ts';
import { fail, jobReporting, reportWritten, wrote } from '../terminal/output.ts';
import { sectionSummary, writtenSection } from './describe.ts';
import * as flag from './options.ts';

interface Flags extends flag.CommonFlags {
  language?: string;
  name?: string;
}

async function importFolder(project: string, flags: Flags): Promise<void> {
  const { importProject } = await import('../../jobs/import-project.ts');
  const { saveSections } = await import('../../files/library/save-sections.ts');
  // The default library holds many shows, and each has an "opening".
  const name = flags.name ?? (flags.output ? undefined : basename(resolve(project)));
  const options = { ...flags, ...jobReporting(flags), name };
  const { sections, errors } = await importProject(project, options);
  errors.forEach(fail);
  const paths = await saveSections(sections, flags.output ?? (await defaultLibrary(flags.dataDir)), options);
  reportWritten(
    flags,
    sections.map((section, i) => writtenSection(paths[i], section)),
    sections.map((section, i) => wrote(paths[i], sectionSummary(section))),
  );
}

export function defineImport(program: Command): void {
  const command = program
    .command('import')
    .summary('make a library from a project of the original Douki')
    .description(
      'Make a library from a project folder of the original Douki: NAME.json, NAME.ass and NAME-attachments/ for ' +
        'each section. The source audio is not needed.',
    )
    .argument('<project>', 'project folder')
    .addOption(flag.outputOption('folder', 'library folder (default: the default library)'))
    .option('--name <prefix>', "goes before each section's name", flag.nonEmpty)
    .option('--language <tag>', 'language of the subtitles', flag.language)
    .addOption(flag.encodingOption())
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .action((project: string) => importFolder(project, command.optsWithGlobals()));
  flag.withExamples(command, ['Bring an old project along', 'import projects/my-show --language en -o songs/']);
}
