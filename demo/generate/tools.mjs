// What only this generator needs. The two packages are large, so they go into .cache/ and not into package.json.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CANVAS = '@napi-rs/canvas';
const FONTS = '@expo-google-fonts/zen-maru-gothic';
const VERSIONS = [`${CANVAS}@1.2.1`, `${FONTS}@0.4.1`];

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const WORK = join(ROOT, '.cache/demo');
const installed = (...path) => join(WORK, 'node_modules', ...path);

mkdirSync(WORK, { recursive: true });
if (![CANVAS, FONTS].every((name) => existsSync(installed(name)))) {
  execFileSync('npm', ['install', '--prefix', WORK, '--ignore-scripts', '--save-exact', ...VERSIONS], {
    stdio: 'inherit',
  });
}

export const FONT = {
  family: 'Zen Maru Gothic',
  file: installed(FONTS, '700Bold/ZenMaruGothic_700Bold.ttf'),
  licence: installed(FONTS, 'LICENSE_FONT'),
  /** Ascent plus descent, in ems: an ASS font size is this much larger than a CSS one. */
  lineHeight: 1.448,
};

const { createCanvas, GlobalFonts } = createRequire(import.meta.url)(installed(CANVAS));
GlobalFonts.registerFromPath(FONT.file, FONT.family);
export { createCanvas };

/** Runs a program in the work folder, and gives what it printed. */
export const run = (program, ...args) =>
  execFileSync(program, args, { cwd: WORK, stdio: ['ignore', 'pipe', 'inherit'], maxBuffer: 2 ** 28 });

export const FFMPEG_FLAGS = ['-v', 'error', '-y'];
export const ffmpeg = (...args) => run('ffmpeg', ...FFMPEG_FLAGS, ...args);
