// Runs the built command as a user would, in a temporary folder.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { after } from 'node:test';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../../../dist/node/cli.js', import.meta.url));

/** Makes a folder the current one, and the home of temporary files and the default library, until the tests end. */
export function enterWorkspace() {
  const folder = mkdtempSync(join(tmpdir(), 'douki-cli-'));
  process.chdir(folder);
  mkdirSync('.tmp');
  Object.assign(process.env, { TMPDIR: join(folder, '.tmp'), DOUKI_DATA_DIR: join(folder, '.data') });
  // The machine's own fonts must not stand in for those that a test leaves out.
  Object.assign(process.env, { XDG_DATA_HOME: join(folder, '.home'), XDG_DATA_DIRS: join(folder, '.system') });
  after(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a program. `result` gives its exit code, signal and output. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, { ...options, env: { ...process.env, ...options.env } });
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const result = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (code, signal) => resolve({ code, signal, ...output }));
  });
  return { child, output, result };
}

const words = (args) => (typeof args === 'string' ? args.split(' ') : args);

/** Runs `douki` with a list of arguments, or a string of them. */
export const attempt = (args, options) => start(process.execPath, [CLI, ...words(args)], options).result;

/** Runs `douki` and requires it to succeed. */
export async function douki(args, options) {
  const result = await attempt(args, options);
  assert.equal(result.code, 0, result.stderr);
  return result;
}

export const json = async (args, options) => JSON.parse((await douki([...words(args), '--json'], options)).stdout);

/** Requires `douki` to fail with this exit code and one line on stderr that matches. */
export async function refused(args, code, message, options) {
  const result = await attempt(args, options);
  assert.match(result.stderr, /^douki: .*\n$/);
  assert.match(result.stderr, message);
  assert.equal(result.code, code);
  return result;
}

export const read = (path) => readFileSync(path, 'utf8');

export const list = (folder) => readdirSync(folder, { recursive: true }).sort();

export function write(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export function near(actual, expected, tolerance) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

/** Requires one match that puts the section's start at `mediaTime`. */
export function assertPlaced(matches, section, mediaTime, tolerance = 0.005) {
  assert.deepEqual(
    matches.map((match) => match.section),
    [section],
  );
  near(matches[0].start - matches[0].sectionStart / matches[0].rate, mediaTime, tolerance);
}

export async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 10));
}
