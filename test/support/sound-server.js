import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from './programs.js';

/**
 * Starts a private PulseAudio that discards what it is given. Without a sound server, Firefox on Linux leaves every
 * AudioContext suspended. Gives the variables that lead a program to it, and `stop()`.
 */
export async function startSoundServer() {
  const program = findProgram('pulseaudio');
  if (!program) throw new Error('pulseaudio was not found. `npm test` installs it, or says how to.');

  const home = mkdtempSync(join(tmpdir(), 'douki-pulse-'));
  const socket = join(home, 'socket');
  const server = spawn(
    program,
    [
      ...['-n', '--daemonize=no', '--use-pid-file=no', '--exit-idle-time=-1', '--disable-shm=yes'],
      // With rewinds on, the sink works in blocks of two seconds and a new stream waits that long to start.
      ...['-L', 'module-null-sink rate=48000 norewinds=1'],
      ...['-L', `module-native-protocol-unix auth-anonymous=1 socket=${socket}`],
    ],
    { env: { PATH: process.env.PATH, HOME: home, XDG_RUNTIME_DIR: home }, stdio: 'ignore' },
  );
  const stop = () => {
    process.off('exit', stop);
    server.kill('SIGKILL');
    rmSync(home, { recursive: true, force: true, maxRetries: 3 });
  };
  process.on('exit', stop);

  while (!existsSync(socket)) {
    if (server.exitCode !== null || server.signalCode) {
      stop();
      throw new Error('pulseaudio ended as it started.');
    }
    await sleep(20);
  }
  return { env: { PULSE_SERVER: `unix:${socket}` }, stop };
}
