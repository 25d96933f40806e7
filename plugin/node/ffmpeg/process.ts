import { spawn, spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { DoukiError } from '../../core/util/errors.ts';
import { ifInterrupted } from '../files/cleanup.ts';
import { systemCode } from '../files/file-error.ts';

type Tool = 'ffmpeg' | 'ffprobe';

export interface ToolOptions {
  /** The media being read, which errors name. */
  media: string;
  /** The file being written, which a failure to write names. */
  output?: string;
  signal?: AbortSignal;
  /** Receives each line of the log. */
  onLog?: (line: string) => void;
}

export interface RunningTool {
  stdout: Readable;
  /** Settles when the tool has ended and its log has been read. */
  done: Promise<void>;
  stop(): void;
}

const INSTALL_COMMANDS: Partial<Record<NodeJS.Platform, string>> = {
  darwin: 'brew install ffmpeg',
  win32: 'winget install Gyan.FFmpeg',
};
const ERROR_LINE = /\[(?:error|fatal|panic)\] (.+)/;
// ffmpeg 5 and older can log these and still exit with 0.
const WRITE_FAILURE = /No space left on device|Disk quota exceeded|File too large|Error (writing trailer|closing file)/;

/** A path as ffmpeg must be given it, or `a:b.mkv` would be a protocol and `-a.mkv` an option. */
export const fileUrl = (path: string): string => `file:${resolve(path)}`;

function missingError(tool: Tool): DoukiError {
  // ffprobe comes with ffmpeg, which is the name that people know. So it is named only when it alone is missing.
  const hasFfmpeg =
    tool !== 'ffmpeg' && !spawnSync('ffmpeg', ['-version'], { stdio: 'ignore', windowsHide: true }).error;
  const missing = hasFfmpeg ? tool : 'ffmpeg';
  const command = INSTALL_COMMANDS[process.platform] ?? 'sudo apt install ffmpeg';
  const message = `${missing} is not on PATH; install it with "${command}" or from https://ffmpeg.org/download.html`;
  return new DoukiError('ffmpeg-missing', message);
}

function writeError(reason: string, path: string | undefined): DoukiError {
  const message = reason.includes('No space') ? 'the disk is full' : `the file cannot be written (${reason})`;
  return new DoukiError('io', message, { url: path });
}

/** Starts ffmpeg or ffprobe. It is stopped if `signal` aborts or this process ends. */
export function startTool(tool: Tool, args: readonly string[], options: ToolOptions): RunningTool {
  const { media, output, signal, onLog } = options;
  signal?.throwIfAborted();
  const quiet = ['-hide_banner', '-loglevel', onLog ? 'repeat+level+info' : 'level+error'];
  const child = spawn(tool, [...quiet, ...(tool === 'ffmpeg' ? ['-nostdin', '-nostats'] : []), ...args], {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, AV_LOG_FORCE_NOCOLOR: '1' },
    windowsHide: true,
  });
  const stop = () => {
    child.kill('SIGKILL');
    child.stdout.destroy();
    release();
  };
  const release = ifInterrupted(stop);
  signal?.addEventListener('abort', stop);

  let firstError: string | undefined;
  let writeFailure: string | undefined;
  let partialLine = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    const lines = (partialLine + text).split(/\r?\n/);
    partialLine = lines.pop() ?? '';
    for (const line of lines) {
      onLog?.(line);
      const error = ERROR_LINE.exec(line)?.[1].replace(`${fileUrl(media)}: `, '');
      firstError ??= error;
      if (error) writeFailure ??= WRITE_FAILURE.exec(error)?.[0];
    }
  });

  const done = new Promise<void>((succeed, fail) => {
    child.on('error', (error) => fail(systemCode(error) === 'ENOENT' ? missingError(tool) : error));
    child.on('close', (code, killedBy) => {
      if (signal?.aborted) return fail(signal.reason);
      if (killedBy === 'SIGXFSZ') writeFailure = 'File too large';
      if (writeFailure) return fail(writeError(writeFailure, output));
      if (code === 0) return succeed();
      const reason = firstError?.trim() ?? (killedBy ? `stopped by ${killedBy}` : `exit code ${code}`);
      const action = output ? `cannot make ${output} from it` : 'cannot read it';
      fail(new DoukiError('invalid-media', `${tool} ${action} (${reason})`, { url: media }));
    });
  }).finally(() => {
    release();
    signal?.removeEventListener('abort', stop);
  });
  // The tool may fail before its caller gets round to awaiting it.
  done.catch(() => undefined);
  return { stdout: child.stdout, done, stop };
}

/** Runs a tool to its end, and returns what it prints. */
export async function runForText(tool: Tool, args: readonly string[], options: ToolOptions): Promise<string> {
  const { stdout, done } = startTool(tool, args, options);
  let text = '';
  stdout.setEncoding('utf8').on('data', (part: string) => (text += part));
  await done;
  return text;
}

/** Runs ffmpeg to its end. `onTime` receives the seconds of output written so far. */
export function runFfmpeg(
  args: readonly string[],
  { onTime, ...options }: ToolOptions & { onTime?: (seconds: number) => void },
): Promise<void> {
  const { stdout, done } = startTool('ffmpeg', ['-progress', 'pipe:1', ...args], options);
  stdout.setEncoding('utf8').on('data', (report: string) => {
    const microseconds = /^out_time_us=(\d+)$/m.exec(report)?.[1];
    if (microseconds) onTime?.(Number(microseconds) / 1e6);
  });
  return done;
}
