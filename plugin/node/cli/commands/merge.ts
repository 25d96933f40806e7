import { type Command, Option } from 'commander';
import { MERGE_MODES, type MergeMode } from '../../../core/subtitles/types.ts';
import type { TrackChoice } from '../../ffmpeg/tracks.ts';
import { warnAbout } from '../../job.ts';
import { jobReporting } from '../terminal/output.ts';
import * as flag from './options.ts';
import * as output from './subtitle-output.ts';

interface Flags extends output.SubtitleOutputFlags {
  mode: MergeMode;
  tolerance?: number;
  subtitleTrack?: TrackChoice;
}

const MODES_HELP = `
Modes, for lines that are on screen together:
  layer       the second file's are drawn behind the first's
  move        the second file's go above
  style       a colliding line takes its NAME-overlap style, or is dropped if there is none
  keep-first  the second file's are dropped
  pair        two languages are joined into one line, by time`;

async function merge(first: string, others: string[], flags: Flags): Promise<void> {
  const { readScript } = await import('../../jobs/read-tracks.ts');
  const { mergeScripts } = await import('../../../core/subtitles/merge/merge-scripts.ts');
  const { writeSubtitles } = await import('../../../core/subtitles/write.ts');
  const target = output.targetOf(flags);
  const options = { ...flags, ...jobReporting(flags) };
  let script = await readScript(first, options);
  const warnings = [];
  for (const other of others) {
    const merged = mergeScripts(script, await readScript(other, options), {
      mode: flags.mode,
      tolerance: flags.tolerance,
    });
    warnAbout(other, merged.warnings, options);
    warnings.push(...merged.warnings);
    script = merged.script;
  }
  await output.writeSubtitleOutput(
    writeSubtitles(script, target),
    { warnings, subtitleTracks: options.used('subtitles') },
    flags,
  );
}

export function defineMerge(program: Command): void {
  const command = program
    .command('merge')
    .summary('merge subtitle files into one')
    .description('Merge subtitles into one file. The first keeps its resolution, style names and place on the screen.')
    .argument('<first>', 'subtitle file, or a video with subtitles')
    .argument('<second...>', 'subtitles to add to it')
    .addOption(output.subtitleOutputOption())
    .addOption(output.subtitleFormatOption())
    .addOption(new Option('--mode <mode>', 'how to settle overlaps').choices(MERGE_MODES).default('move'))
    .addOption(flag.toleranceOption())
    .addOption(flag.subtitleTrackOption('track to read from a video'))
    .addOption(flag.encodingOption())
    .addOption(flag.forceOption())
    .addOption(flag.jsonOption())
    .addHelpText('after', MODES_HELP)
    .action((first: string, others: string[]) => merge(first, others, command.optsWithGlobals()));
  flag.withExamples(
    command,
    ['Songs above the dialogue', 'merge dialogue.ass songs.ass -o full.ass'],
    ['Two languages in each line', 'merge film.en.srt film.ja.srt --mode pair -o both.srt'],
  );
}
