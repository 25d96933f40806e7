import type { Command } from 'commander';
import { DoukiError } from '../../../core/util/errors.ts';
import type { SubtitleFile } from '../../jobs/read-tracks.ts';
import { jobReporting, reportWritten, wrote } from '../terminal/output.ts';
import { sectionSummary, writtenSection } from './describe.ts';
import * as flag from './options.ts';

interface Flags extends flag.CommonFlags {
  font?: string[];
  label?: Map<string, string>;
  remove?: string[];
  name?: string;
}

async function pack(file: string, subtitles: SubtitleFile[], flags: Flags): Promise<void> {
  const { font: fonts, label: labels } = flags;
  if (subtitles.length === 0 && !(fonts ?? labels ?? flags.remove ?? flags.name)) {
    throw new DoukiError('invalid-argument', 'name the subtitles to pack, or give --font, --label, --remove or --name');
  }
  const { packSection } = await import('../../jobs/pack-section.ts');
  const { path, section } = await packSection(file, { ...flags, ...jobReporting(flags), subtitles, fonts, labels });
  reportWritten(flags, writtenSection(path, section), [wrote(path, sectionSummary(section))]);
}

export function definePack(program: Command): void {
  const command = program
    .command('pack')
    .summary('put subtitles and fonts into a section')
    .description(
      "Put subtitles, timed from the section's start, into a section. Each replaces the track in its language or " +
        'is added. Adding needs no --force; replacing or removing a track in the same file does.',
    )
    .argument('<section>', '.douki file')
    .argument('[subtitles...]', 'FILE, LANG=FILE, or a folder that unpack wrote', flag.repeated(flag.subtitleFile))
    .addOption(flag.outputOption('file', 'write a new .douki file (default: change this one)'))
    .addOption(flag.fontOption())
    .addOption(flag.installedFontsOption())
    .addOption(flag.labelOption())
    .option('--remove <lang>', "take out a language's track; repeatable", flag.repeated(flag.language))
    .option('--name <name>', 'rename the section', flag.nonEmpty)
    .addOption(flag.encodingOption())
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .action((file: string, subtitles: SubtitleFile[] = []) => pack(file, subtitles, command.optsWithGlobals()));
  flag.withExamples(
    command,
    ['Add a translation', 'pack opening.douki pt-BR=abertura.ass --font Lyric.ttf'],
    ['Put back what unpack took out', 'pack opening.douki opening/ --force'],
  );
}
