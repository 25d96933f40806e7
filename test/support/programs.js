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
  webkit: { variable: 'DOUKI_WEBKIT', names: ['WebKitWebDriver'] },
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

/** The browsers to test in: all three, unless DOUKI_BROWSERS lists fewer. */
export const ALL_BROWSERS = (process.env.DOUKI_BROWSERS || 'chromium,firefox,webkit').split(',').map((name) => {
  if (Object.hasOwn(PROGRAMS, name)) return name;
  throw new Error(`DOUKI_BROWSERS takes chromium, firefox and webkit, not "${name}".`);
});

/** Those of them that Puppeteer drives, which is what most tests need. */
export const BROWSERS = ALL_BROWSERS.filter((name) => name !== 'webkit');

/** What WebKitGTK needs to run with no screen or sound card. */
const WEBKIT_PROGRAMS = ['webkit', 'Xvfb', 'pulseaudio'];

/** Why a browser's tests are skipped on this machine, or false. Only WebKit's ever are: not every system has it. */
export function reasonToSkip(browser) {
  const missing = browser === 'webkit' ? WEBKIT_PROGRAMS.filter((program) => !findProgram(program)) : [];
  const names = missing.map((program) => PROGRAMS[program]?.names[0] ?? program);
  return missing.length > 0 && `WebKitGTK cannot run here without ${names.join(', ')}`;
}
