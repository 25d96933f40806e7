import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

/** The programs that tests need and npm cannot bring: the names each goes by, and the variable that overrides them. */
const PROGRAMS = {
  chromium: {
    variable: 'DOUKI_CHROMIUM',
    names: [
      'chromium',
      'chromium-browser',
      'google-chrome',
      'google-chrome-stable',
      '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
      '/Applications/Chromium.app/Contents/MacOS/Chromium',
      'C:/Program Files/Google/Chrome/Application/chrome',
    ],
  },
  firefox: {
    variable: 'DOUKI_FIREFOX',
    names: [
      'firefox-esr',
      'firefox',
      '/Applications/Firefox.app/Contents/MacOS/firefox',
      'C:/Program Files/Mozilla Firefox/firefox',
    ],
  },
};

function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The full path of a program, or undefined if it is not installed. */
export function findProgram(program, env = process.env) {
  const { variable, names = [program] } = PROGRAMS[program] ?? {};
  const chosen = variable && env[variable];
  const folders = (env.PATH ?? '').split(delimiter);
  const path = (chosen ? [chosen] : names)
    .flatMap((name) => folders.map((folder) => resolve(folder, name)))
    .flatMap((path) => [path, `${path}.exe`])
    .find(isExecutable);
  if (chosen && !path) throw new Error(`${variable} is "${chosen}", which is not a program.`);
  return path;
}

/** The browsers to test in: both, unless DOUKI_BROWSERS lists fewer. */
export const BROWSERS = (process.env.DOUKI_BROWSERS || 'chromium,firefox').split(',').map((name) => {
  if (!Object.hasOwn(PROGRAMS, name)) throw new Error(`DOUKI_BROWSERS takes chromium and firefox, not "${name}".`);
  return name;
});
