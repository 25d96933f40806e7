// The fonts that are installed on this machine, found by name. Only each file's names are read.
import { homedir } from 'node:os';
import { posix, win32 } from 'node:path';
import { DoukiError } from '../../core/util/errors.ts';
import { readFontNames } from '../../core/subtitles/fonts/font-file.ts';
import { withFileSource } from './file-source.ts';
import { listFiles, listFolders } from './read.ts';

const INSTALLED_NAME = /\.(ttf|otf|ttc|otc)$/i;
/** Folders down to which fonts are sought. It also ends a loop of links. */
const MAX_DEPTH = 6;

/** Where a platform keeps fonts, the user's own first. */
export function fontFolders(platform = process.platform, env = process.env, home = homedir()): string[] {
  if (platform === 'win32') {
    const local = env.LOCALAPPDATA ?? win32.join(home, 'AppData/Local');
    return [win32.join(local, 'Microsoft/Windows/Fonts'), win32.join(env.WINDIR ?? 'C:\\Windows', 'Fonts')];
  }
  if (platform === 'darwin') return [home, '/', '/System'].map((root) => posix.join(root, 'Library/Fonts'));
  const shared = (env.XDG_DATA_DIRS || '/usr/local/share:/usr/share').split(':').filter(Boolean);
  const [own, ...others] = [env.XDG_DATA_HOME || posix.join(home, '.local/share'), ...shared].map((root) =>
    posix.join(root, 'fonts'),
  );
  return [own, posix.join(home, '.fonts'), ...others];
}

/** A folder that is absent or a font that is damaged just offers nothing. A font that is then lacking gets its warning. */
function nothing(error: unknown): [] {
  if (error instanceof DoukiError) return [];
  throw error;
}

async function fontFilesIn(folder: string, depth = MAX_DEPTH): Promise<string[]> {
  const files: string[] = await listFiles(folder, INSTALLED_NAME).catch(nothing);
  for (const inner of depth > 0 ? await listFolders(folder).catch(nothing) : []) {
    files.push(...(await fontFilesIn(inner, depth - 1)));
  }
  return files;
}

/** The paths of the installed fonts that answer to any of `names`. */
export async function findInstalledFonts(names: readonly string[], signal?: AbortSignal): Promise<string[]> {
  const wanted = new Set(names.map((name) => name.toLowerCase()));
  const found: string[] = [];
  for (const folder of wanted.size > 0 ? new Set(fontFolders()) : []) {
    for (const path of await fontFilesIn(folder)) {
      const own = await withFileSource(path, signal, (source) =>
        readFontNames((start, end) => source.readInto(new Uint8Array(end - start), start)),
      ).catch(nothing);
      if (own.some((name) => wanted.has(name.toLowerCase()))) found.push(path);
    }
  }
  return found;
}
