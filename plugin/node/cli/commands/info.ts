import type { Command } from 'commander';
import { holdsTracks } from '../../files/names.ts';
import { isFolder } from '../../files/read.ts';
import type * as Inspect from '../../jobs/inspect.ts';
import { report } from '../terminal/output.ts';
import { count, formatSize, paint, printable, table } from '../terminal/text.ts';
import { formatHours, formatTime } from '../../time.ts';
import { openLibrary } from './open-library.ts';
import * as flag from './options.ts';

type Facts<Name extends keyof typeof Inspect> = NonNullable<Awaited<ReturnType<(typeof Inspect)[Name]>>>;

const fact = (name: string, value: string) => `${paint('dim', name.padEnd(13))}${printable(value)}`;

function sectionLines({ name, duration, bytes, source, fingerprinter, codes, tracks, fonts }: Facts<'inspectSection'>) {
  return [
    fact('Name', name),
    fact('Duration', formatTime(duration)),
    fact('Size', formatSize(bytes)),
    ...(source ? [fact('Source', `${source.file} at ${formatTime(source.start)}`)] : []),
    fact('Fingerprint', `${fingerprinter.name}, ${count(codes, 'code')}`),
    ...tracks.map(({ language, label, cues }) =>
      fact('Subtitles', [language, label ?? [], count(cues, 'cue')].flat().join(', ')),
    ),
    ...(tracks.length > 0 ? [] : [fact('Subtitles', 'none')]),
    ...fonts.map((font) => fact('Font', `${font.name}, ${formatSize(font.bytes)}`)),
  ];
}

const sectionTable = (sections: Facts<'inspectLibrary'>['sections']) =>
  table([
    ['SECTION', 'DURATION', 'LANGUAGES', 'FILE'],
    ...sections.map(({ name, duration, languages, location }) => [
      name,
      formatTime(duration),
      languages.join(' '),
      location,
    ]),
  ]);

const libraryLines = ({ sections, catalogues = [] }: Facts<'inspectLibrary'>) => [
  ...catalogues.map(({ location, files, seconds }) =>
    fact('Catalogue', `${location}: ${count(files, 'section')}, ${formatHours(seconds)}`),
  ),
  ...(sections.length > 0 || catalogues.length === 0 ? sectionTable(sections) : []),
];

function mediaLines({ duration, audio, subtitles, attachments, chapters }: Facts<'inspectMedia'>) {
  const describe = (kind: string) => (stream: (typeof audio)[number]) => {
    const parts = [stream.codec, stream.language, stream.title, stream.default && 'default', ...stream.flags];
    return fact(`${kind} ${stream.track}`, parts.filter(Boolean).join(', '));
  };
  return [
    fact('Duration', duration ? formatTime(duration) : 'unknown'),
    ...audio.map(describe('Audio')),
    ...subtitles.map(describe('Subtitles')),
    ...attachments.map((name) => fact('Attachment', name)),
    ...chapters.map(({ start, title }) => fact('Chapter', `${formatTime(start)} ${title}`.trim())),
  ];
}

async function info(path: string | undefined, flags: flag.CommonFlags): Promise<void> {
  const { inspectLibrary, inspectMedia, inspectSection } = await import('../../jobs/inspect.ts');
  if (path !== undefined && !path.endsWith('/') && !(await isFolder(path))) {
    if (holdsTracks(path)) {
      const media = await inspectMedia(path);
      return report(flags, media, mediaLines(media));
    }
    const section = await inspectSection(path);
    if (section) return report(flags, section, sectionLines(section));
  }
  const library = inspectLibrary(await openLibrary(path === undefined ? [] : [path], flags.dataDir));
  report(flags, library, libraryLines(library));
}

export function defineInfo(program: Command): void {
  const command = program
    .command('info')
    .summary('describe a section, a library or a video')
    .description("Describe a section, list a library, or list a video's tracks with the numbers that choose them.")
    .argument('[path]', '.douki file, index, folder, URL or video (default: the default library)')
    .addOption(flag.jsonOption())
    .action((path?: string) => info(path, command.optsWithGlobals()));
  flag.withExamples(
    command,
    ['What is in this section?', 'info opening.douki'],
    ['Which tracks are there?', 'info episode-01.mkv'],
  );
}
