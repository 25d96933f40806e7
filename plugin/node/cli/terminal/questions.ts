import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join } from 'node:path';
import * as prompts from '@clack/prompts';
import { stemOf } from '../../../core/util/file-names.ts';
import { DoukiError } from '../../../core/util/errors.ts';
import { isText } from '../../ffmpeg/extract.ts';
import { probeMedia } from '../../ffmpeg/probe.ts';
import { audioCandidates } from '../../ffmpeg/tracks.ts';
import { isFolder } from '../../files/read.ts';
import { detectInFile } from '../../jobs/detect-in-file.ts';
import { planOutputs, splitInputs } from '../../jobs/plan-season.ts';
import { planSubtitleSync, syncInputs } from '../../jobs/plan-subtitle-sync.ts';
import type { SyncFormat } from '../../jobs/sync-format.ts';
import { defaultLibrary } from '../../files/library/default-library.ts';
import { isUrl } from '../../files/library/location.ts';
import { formatRange, parseTime } from '../../time.ts';
import { commandLine, count, printable } from './text.ts';

// Bare `douki` on a terminal. The answers become an ordinary command line, which is shown so that it can be learnt.

class Cancelled extends Error {}

async function answer<Value>(prompt: Promise<Value | typeof prompts.CANCEL_SYMBOL>): Promise<Value> {
  const value = await prompt;
  if (value === prompts.CANCEL_SYMBOL) throw new Cancelled();
  return value;
}

/** A path as it was typed, or as a terminal pastes a file that is dropped on it: quoted, or with backslashes. */
function typedPath(text: string): string {
  if (existsSync(text)) return text;
  const trimmed = text.trim();
  const quoted = /^(['"])(.*)\1$/.exec(trimmed)?.[2].replaceAll("'\\''", "'");
  const path = quoted ?? (process.platform === 'win32' ? trimmed : trimmed.replace(/\\(.)/g, '$1'));
  return path.replace(/^~(?=\/|$)/, homedir).replace(/^-/, './-');
}

type Validate = (text: string) => string | undefined;

/** Asks a question that Enter alone answers with `otherwise`, for which this returns the empty string. */
async function askOptional(message: string, otherwise: string, validate?: Validate): Promise<string> {
  const question = { message, placeholder: `Enter for ${otherwise}`, defaultValue: otherwise };
  const text = await answer(
    prompts.text({ ...question, validate: (typed) => (typed ? validate?.(typed) : undefined) }),
  );
  return text === otherwise ? '' : text;
}

/** Asks for something that exists. If `otherwise` says what no answer means, the answer may be empty. */
async function askPath(message: string, { otherwise = '', url = false } = {}): Promise<string> {
  const validate = (text = '') =>
    existsSync(typedPath(text)) || (url && isUrl(text)) ? undefined : 'There is no such file or folder.';
  if (otherwise) return typedPath(await askOptional(message, otherwise, validate));
  return typedPath(await answer(prompts.text({ message, placeholder: 'Type a path, or drop it here', validate })));
}

const askOutput = async (message: string, otherwise: string) => typedPath(await askOptional(message, otherwise));

function askTime(message: string, otherwise: string, after = -1): Promise<string> {
  return askOptional(`${message} (1:30.5, or seconds)`, otherwise, (text) => {
    const seconds = parseTime(text);
    if (seconds === undefined || seconds < 0) return 'Give seconds (90.5) or a time (1:30.5).';
    return seconds > after ? undefined : 'The end must be after the start.';
  });
}

const flagIf = (name: string, value: string | undefined) => (value ? [name, value] : []);

/** Asks for a video until it gets one that has audio. */
async function askMedia(message: string) {
  for (;;) {
    try {
      const info = await probeMedia(await askPath(message));
      audioCandidates(info);
      return info;
    } catch (error) {
      if (!(error instanceof DoukiError) || error.code === 'ffmpeg-missing') throw error;
      prompts.log.error(printable(error.message));
    }
  }
}

async function askCreate(): Promise<string[]> {
  const { path: media, subtitles: streams } = await askMedia('Which video or audio file has the songs?');
  const embedded = streams.some(isText);
  const file = embedded
    ? ''
    : await askPath('It has no subtitles in it. Is there a subtitle file?', { otherwise: 'none' });
  const songs = embedded || file ? await detectInFile(file || media, {}) : [];
  const args = ['create', media, ...flagIf('--subtitles', file)];
  if (songs.length > 0) {
    const list = songs.map(({ name, start, end }) => `${name}  ${formatRange(start, end)}`);
    prompts.note(list.join('\n'), `Found ${count(songs.length, 'song')}`);
  }
  if (songs.length > 0 && (await answer(prompts.confirm({ message: 'Make a section of each?' })))) {
    args.push('--detect');
  } else {
    const start = await askTime('Where does the section start?', 'the beginning');
    const end = await askTime('Where does it end?', 'the end', parseTime(start));
    const name = await askOptional('What is it called?', printable(stemOf(basename(media))));
    args.push(...flagIf('--start', start), ...flagIf('--end', end), ...flagIf('--name', name));
  }
  const folder = await askOutput('Which folder is the library?', 'your default library');
  return [...args, ...flagIf('-o', folder && join(folder, '/'))];
}

async function askLibrary(dataDir?: string): Promise<string[]> {
  const otherwise = existsSync(await defaultLibrary(dataDir)) ? 'your default library' : '';
  const library = await askPath('Which library? A folder, a .douki file or a URL', { otherwise, url: true });
  return library ? [library] : [];
}

const FORMAT_CHOICES: { value: SyncFormat; label: string; hint: string }[] = [
  { value: 'mkv', label: 'A copy of the video with them inside', hint: 'MKV, nothing re-encoded' },
  { value: 'ass', label: 'An ASS file', hint: 'keeps karaoke and fonts' },
  { value: 'srt', label: 'An SRT file', hint: 'plain text' },
  { value: 'vtt', label: 'A WebVTT file', hint: 'for the web' },
  { value: 'm3u8', label: 'An HLS rendition', hint: 'segmented WebVTT' },
];

/** Gives the flag that replaces those of the outputs that exist, if the user agrees. */
async function askToReplace(plans: readonly { output: string }[]): Promise<string[]> {
  const taken = plans.filter(({ output }) => existsSync(output));
  const message = `Replace ${taken.length === 1 ? printable(taken[0].output) : `${taken.length} files that exist`}?`;
  return taken.length > 0 && (await answer(prompts.confirm({ message, initialValue: false }))) ? ['--force'] : [];
}

async function askSyncFile(): Promise<string[]> {
  const media = await askPath('Which video, or folder of episodes?');
  for (;;) {
    const subtitles = await askPath('Which subtitle file, or folder of them?');
    const inputs = await syncInputs([media, subtitles]);
    if (inputs.subtitles.length === 0) {
      prompts.log.error('Give a subtitle file, or a folder that has subtitle files and no videos or sections.');
      continue;
    }
    const folder = await askOutput('Into which folder?', "the videos' own");
    const output = folder ? join(folder, '/') : undefined;
    const { plans } = await planSubtitleSync(inputs, { output });
    return ['sync', media, subtitles, ...flagIf('-o', output), ...(await askToReplace(plans))];
  }
}

async function askSync(dataDir?: string): Promise<string[]> {
  const media = await askPath('Which video, or folder of episodes?');
  const inputs = await splitInputs([media]);
  const { episodes } = inputs;
  if (await isFolder(media)) prompts.log.info(`Found ${count(episodes.length, 'episode')}.`);
  const library = await askLibrary(dataDir);
  const format = await answer(prompts.select({ message: 'What should be written?', options: FORMAT_CHOICES }));
  const initialValue = (await probeMedia(episodes[0])).subtitles.some(isText);
  const merge = await answer(prompts.confirm({ message: "Merge with the video's own subtitles?", initialValue }));
  const folder = await askOutput('Into which folder?', "the videos' own");
  const output = folder ? join(folder, '/') : undefined;

  const force = await askToReplace(await planOutputs(inputs, { output, format }));
  const flags = [merge ? '--merge' : [], '--format', format, flagIf('-o', output), force];
  return ['sync', media, ...library, ...flags.flat()];
}

async function askMatch(dataDir?: string): Promise<string[]> {
  return ['match', (await askMedia('Which video or audio file?')).path, ...(await askLibrary(dataDir))];
}

const JOBS = [
  { value: askCreate, label: 'Make a library from a subtitled episode', hint: 'create' },
  { value: askSync, label: "Put a library's subtitles on a video or a season", hint: 'sync' },
  { value: askSyncFile, label: 'Fix subtitle files that are out of time', hint: 'sync' },
  { value: askMatch, label: "See where a library's sections are in a video", hint: 'match' },
  { value: async () => ['serve'], label: 'Work in the browser', hint: 'serve' },
  { value: async () => ['--help'], label: 'List every command', hint: '--help' },
];

/** Asks what to do. Returns the arguments of the command that does it, or nothing if the user cancels. */
export async function askForJob(dataDir?: string): Promise<string[] | undefined> {
  prompts.intro('Douki');
  try {
    const ask = await answer(prompts.select({ message: 'What would you like to do?', options: JOBS }));
    const args = [...(await ask(dataDir)), ...flagIf('--data-dir', dataDir)];
    prompts.outro(commandLine(args));
    return args;
  } catch (error) {
    prompts.cancel('Nothing was written.');
    if (error instanceof Cancelled) return undefined;
    throw error;
  }
}
