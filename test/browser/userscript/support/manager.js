// A mock of a userscript manager, as a real extension: the browser itself injects the built file
// into every frame, in the extension's own world (with Firefox's Xrays) or, under /page-world/, in the page's.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { launch } from '../../../support/browsers.js';
import { addScripts, runUserscript } from './manager-api.js';

export const USERSCRIPT = readFileSync('dist/douki.user.js', 'utf8');

/** The values of one key of the metadata block. */
export function metadata(key) {
  const block = USERSCRIPT.slice(0, USERSCRIPT.indexOf('// ==/UserScript=='));
  return [...block.matchAll(new RegExp(`^// @${key} +(.+)$`, 'gm'))].map(([, value]) => value);
}

function writeExtension(browserName, folder) {
  const grants = metadata('grant');
  const common = { matches: metadata('match'), run_at: metadata('run-at')[0].replace('-', '_'), all_frames: true };
  const pageWorld = ['*://*/page-world/*'];
  const manifest = {
    name: 'Mock userscript manager',
    version: '1',
    manifest_version: browserName === 'firefox' ? 2 : 3,
    content_scripts: [
      { ...common, js: ['add-scripts.js'], world: 'MAIN' },
      { ...common, js: ['userscript.js'], world: 'MAIN', matches: pageWorld },
      { ...common, js: ['userscript.js'], exclude_matches: pageWorld },
    ],
  };
  const wrapped = `(${runUserscript})(function (scope) { with (scope) {\n${USERSCRIPT}\n} }, ${JSON.stringify(grants)});`;
  writeFileSync(join(folder, 'manifest.json'), JSON.stringify(manifest));
  writeFileSync(join(folder, 'add-scripts.js'), `(${addScripts})();`);
  writeFileSync(join(folder, 'userscript.js'), wrapped);
}

/** Gives `{ browser, downloads }`, the folder that files are saved in. */
export async function launchWithManager(name) {
  const folder = mkdtempSync(join(tmpdir(), 'douki-manager-'));
  const downloads = join(folder, 'downloads');
  mkdirSync(downloads);
  writeExtension(name, folder);
  const options = {
    chromium: { pipe: true, enableExtensions: true, downloadBehavior: { policy: 'allow', downloadPath: downloads } },
    firefox: {
      extraPrefsFirefox: {
        'browser.download.folderList': 2,
        'browser.download.dir': downloads,
        'browser.download.alwaysOpenPanel': false,
      },
    },
  };
  const browser = await launch(name, options[name]);
  browser.process().once('exit', () => rmSync(folder, { recursive: true }));
  try {
    await browser.installExtension(folder);
  } catch (error) {
    await browser.close();
    throw error;
  }
  return { browser, downloads };
}

/** The manager's storage and its cross-origin request, as routes. It forwards only to the origins in `reachable`. */
export function managerBackground(libraryOrigin) {
  const values = new Map();
  const requests = [];
  const reachable = [libraryOrigin];
  const routes = {
    async '/manager/values'(request, response) {
      const [key, value] = JSON.parse((await text(request).catch(() => '')) || '[]');
      if (value === undefined) values.delete(key);
      else values.set(key, value);
      response.setHeader('content-type', 'application/json').end(JSON.stringify(Object.fromEntries(values)));
    },
    async '/manager/request'(request, response) {
      const asked = Object.fromEntries(new URL(request.url, libraryOrigin).searchParams);
      requests.push(asked);
      // The host may also have gone, as when the page still asks at the end of a suite.
      const answer = reachable.includes(new URL(asked.url).origin) && (await fetch(asked.url).catch(() => undefined));
      const body = answer && (await answer.arrayBuffer().catch(() => undefined));
      if (!body) return response.writeHead(599).end();
      response.writeHead(answer.status, { 'x-final-url': answer.url }).end(Buffer.from(body));
    },
  };
  return { values, requests, reachable, routes };
}

/** Has the manager in a frame do one of the `actions` of manager-api.js. */
export async function askManager(frame, action, argument = null) {
  const answer = await frame.evaluate((detail) => {
    document.dispatchEvent(new CustomEvent('ask-manager', { detail }));
    return document.documentElement.dataset.answer;
  }, JSON.stringify({ action, argument }));
  return JSON.parse(answer ?? 'null');
}
