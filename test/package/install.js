// Installs the package as a user would, into a new project outside the checkout.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';

export const ROOT = join(import.meta.dirname, '../..');
export const MANIFEST = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

// `npm test` tells its children where the checkout is, and they would install there.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_local_prefix|package_|lifecycle_)|^NODE_TEST/.test(name),
  ),
);

/** Runs a command in a folder and gives `{ stdout, stderr }`. A failure shows both. */
export async function run(cwd, program, ...args) {
  try {
    return await promisify(execFile)(program, args, { cwd, env, maxBuffer: 2 ** 26 });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** Runs the command of one of our devDependencies. */
export const runTool = (cwd, tool, ...args) => run(cwd, join(ROOT, 'node_modules/.bin', tool), ...args);

const scratch = mkdtempSync(join(tmpdir(), 'douki-package-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A copy of the working tree, so that what is tested need not be committed, and nothing rebuilds the real dist/. */
function copyOfCheckout(name, leftOut) {
  const folder = join(scratch, name);
  const skipped = ['.git', '.cache', 'node_modules', ...leftOut];
  cpSync(ROOT, folder, { recursive: true, filter: (path) => !skipped.includes(relative(ROOT, path)) });
  return folder;
}

/** The path of what `npm pack` makes of the present build. */
export async function pack() {
  const folder = copyOfCheckout('packed', []);
  // npm 10 runs `prepare` even when told to run no scripts.
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...MANIFEST, scripts: {} }));
  const { stdout } = await run(folder, 'npm', 'pack', '--json');
  return join(folder, JSON.parse(stdout)[0].filename);
}

/** A copy of the source with nothing built, and the packages that are installed here. */
export function unbuiltCheckout() {
  const folder = copyOfCheckout('unbuilt', [
    'dist',
    join('plugin/core/fingerprint/kernel.generated.ts'),
    join('plugin/core/match/kernel.generated.ts'),
    join('plugin/core/speech/vad/model.generated.ts'),
  ]);
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return folder;
}

/** The URL of a git repository that holds the source, and nothing built. */
export async function repository() {
  const folder = copyOfCheckout('repository', ['dist']);
  const settings = ['user.name=Test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  await run(folder, 'git', 'init');
  await run(folder, 'git', 'add', '.');
  await run(folder, 'git', ...settings.flatMap((setting) => ['-c', setting]), 'commit', '--no-verify', '-m', 'Source');
  return `git+${pathToFileURL(folder)}`;
}

/** The folder of a copy of app/ into which `source` has been installed, with the named `others` at our versions. */
export async function install(source, others = []) {
  const folder = mkdtempSync(join(scratch, 'app-'));
  cpSync(join(import.meta.dirname, 'app'), folder, { recursive: true });
  mkdirSync(join(folder, 'media'));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  const versions = others.map((name) => `${name}@${MANIFEST.devDependencies[name]}`);
  await run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source, ...versions);
  return folder;
}

/** The paths of the files under a folder, relative to it. */
export const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();
