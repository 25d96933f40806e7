// What `npm start`, `npm test` and the rest do on a fresh clone. It runs before any package is there, so imports none.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { findProgram, reasonToSkip } from '../test/support/programs.js';

export const ROOT = join(import.meta.dirname, '..');

/** How each system's package manager installs things, with the package of each program that is not named after it. */
const INSTALLERS = {
  'apt-get': { command: 'sudo apt-get install', packages: { firefox: 'firefox-esr' } },
  dnf: { command: 'sudo dnf install', packages: { ffmpeg: 'ffmpeg-free' } },
  pacman: { command: 'sudo pacman -S', packages: {} },
  brew: { command: 'brew install', packages: { chromium: 'google-chrome' } },
  winget: {
    command: 'winget install',
    packages: { chromium: 'Google.Chrome', firefox: 'Mozilla.Firefox', ffmpeg: 'Gyan.FFmpeg' },
  },
};

/** WebKitGTK's driver, a display, a sound server, and the GStreamer plugins with which it plays the test streams. */
const WEBKIT_PACKAGES = [
  ...['webkit2gtk-driver', 'xvfb', 'pulseaudio'],
  ...['libav', 'plugins-good', 'plugins-bad', 'gl'].map((name) => `gstreamer1.0-${name}`),
];

function fail(message) {
  console.error(message);
  process.exit(1);
}

/** Runs a command on this terminal, and says whether it succeeded. */
export const run = ([program, ...args], options) =>
  spawnSync(program, args, { cwd: ROOT, stdio: 'inherit', ...options }).status === 0;

function packagesAreCurrent() {
  const packagesOf = (lockfile) => JSON.parse(readFileSync(join(ROOT, lockfile), 'utf8')).packages;
  const record = 'node_modules/.package-lock.json';
  if (!existsSync(join(ROOT, record))) return false;
  const installed = packagesOf(record);
  return Object.entries(packagesOf('package-lock.json')).every(
    ([path, { version, optional }]) => !path || optional || (path in installed && installed[path].version === version),
  );
}

/** Installs the npm packages of the lockfile, unless they are there. None of them needs its install script. */
export function ensurePackages() {
  if (packagesAreCurrent()) return;
  console.log('Installing npm packages…');
  const flags = ['--no-save', '--include=dev', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund'];
  if (!run(['npm', 'install', ...flags], { shell: process.platform === 'win32' })) fail('npm install failed.');
}

function installWithApt(packages) {
  const isRoot = process.getuid() === 0;
  // Nobody is asked for a password: without the right to install, the command is printed instead.
  if (!isRoot && !run(['sudo', '-n', 'true'], { stdio: 'ignore' })) return;
  console.log(`Installing ${packages.join(', ')} with apt…`);
  const apt = [...(isRoot ? [] : ['sudo', '-n']), 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq'];
  run([...apt, 'update']);
  run([...apt, 'install', '--yes', '--no-install-recommends', ...packages], { stdio: ['ignore', 'ignore', 'inherit'] });
}

/** Installs those of `programs` that are missing where apt allows it, or else ends with the command that would. */
export function ensurePrograms(programs) {
  const missing = () => programs.filter((program) => !findProgram(program));
  const manager = Object.keys(INSTALLERS).find((name) => findProgram(name));
  const { command, packages } = INSTALLERS[manager ?? 'apt-get'];
  const missingPackages = () => missing().map((program) => packages[program] ?? program);

  if (missing().length && manager === 'apt-get') installWithApt(missingPackages());
  if (!missing().length) return;
  fail(`Not found: ${missing().join(', ')}. Install with\n\n  ${command} ${missingPackages().join(' ')}\n`);
}

/** Installs WebKitGTK where apt allows it. If it is still missing, gives the reason to skip its tests. */
export function ensureWebKit() {
  if (!findProgram('apt-get')) return reasonToSkip('webkit');
  // GStreamer's plugins are no programs, so dpkg is asked. A WebKit of the developer's own choice is taken as it is.
  const isInstalled = () =>
    process.env.DOUKI_WEBKIT ? !reasonToSkip('webkit') : run(['dpkg', '-s', ...WEBKIT_PACKAGES], { stdio: 'ignore' });
  if (!isInstalled()) installWithApt(WEBKIT_PACKAGES);
  return !isInstalled() && `WebKitGTK needs \`${INSTALLERS['apt-get'].command} ${WEBKIT_PACKAGES.join(' ')}\``;
}

/** Whether `output` is missing, or older than one of `inputs` or than anything under those that are folders. */
export function isStale(output, inputs) {
  const stat = (path) => statSync(resolve(ROOT, path), { throwIfNoEntry: false });
  const filesOf = (path) =>
    stat(path).isDirectory()
      ? readdirSync(resolve(ROOT, path), { recursive: true }).map((file) => join(path, file))
      : path;
  const built = stat(output)?.mtimeMs ?? -1;
  return inputs.flatMap(filesOf).some((path) => stat(path)?.mtimeMs > built);
}

/** Builds the named targets, or everything. */
export function build(...targets) {
  if (!run([process.execPath, 'scripts/build.mjs', ...targets])) fail('The build failed.');
}
