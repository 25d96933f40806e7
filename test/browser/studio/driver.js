// Drives the built studio as a person would: by the words on its controls.
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { launch } from '../../support/browsers.js';
import { serve } from '../../support/server.js';

export const DIST = fileURLToPath(new URL('../../../dist/', import.meta.url));
const CLI = join(DIST, 'node/cli.js');
const PATIENCE = 120_000;

export const douki = async (...args) => (await promisify(execFile)(process.execPath, [CLI, ...args])).stdout;

/** The studio in a folder of a static host, with nothing beside it. */
export async function staticHost(routes = {}) {
  const site = await serve({ '/some/folder/': join(DIST, 'site/studio'), ...routes });
  return { ...site, studio: `${site.url}/some/folder/` };
}

/** Starts `douki serve` on a free port of loopback. */
export async function doukiServe(folder, args = [], env = {}) {
  const child = spawn(process.execPath, [CLI, 'serve', folder, '--port', '0', ...args], {
    env: { ...process.env, ...env },
  });
  let said = '';
  const url = await new Promise((resolve, reject) => {
    const read = (text) => {
      const [found] = /http:\/\/[\w.]+:\d+\//.exec((said += text)) ?? [];
      if (found) resolve(found);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.on('exit', () => reject(new Error(`douki serve ended: ${said}`)));
  });
  return { url, close: () => child.kill() && once(child, 'exit') };
}

/** A browser whose downloads go to a temporary `folder`. */
export async function startBrowser(name, args = []) {
  const folder = mkdtempSync(join(tmpdir(), 'douki-studio-'));
  const downloads = join(folder, 'downloads');
  mkdirSync(downloads);
  const browser = await launch(name, {
    args,
    defaultViewport: { width: 1280, height: 900 },
    protocolTimeout: 10 * PATIENCE,
    ...(name === 'chromium' && { downloadBehavior: { policy: 'allow', downloadPath: downloads } }),
    extraPrefsFirefox: {
      'browser.download.folderList': 2,
      'browser.download.dir': downloads,
      'browser.download.alwaysOpenPanel': false,
    },
  });
  return {
    browser,
    folder,
    async open(url) {
      const studio = new (name === 'webkit' ? StudioInWebKit : Studio)(await browser.newPage(), folder);
      await studio.page.goto(url);
      await studio.page.waitForSelector('main');
      return studio;
    },
    async close() {
      await browser.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** In the page: the enabled control whose label is `words`, or else starts with them. */
function findControl(words) {
  const labelOf = (element) =>
    (element.getAttribute('aria-label') ?? element.labels?.[0]?.textContent ?? element.textContent).trim();
  const controls = [...document.querySelectorAll('button, a, input, select, summary, [role=slider]')];
  const enabled = controls.filter((element) => !element.disabled);
  return enabled.find((each) => labelOf(each) === words) ?? enabled.find((each) => labelOf(each).startsWith(words));
}

class Studio {
  errors = [];

  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
    page.setDefaultTimeout(PATIENCE);
    page.on('pageerror', (error) => this.errors.push(error.message));
    page.on('dialog', (dialog) => dialog.accept());
  }

  /** Waits for `test` to give something in the page. A failure shows what the page said instead. */
  async until(test, ...args) {
    try {
      return await this.page.waitForFunction(test, { polling: 50 }, ...args);
    } catch (cause) {
      throw new Error(`Gave up waiting for ${args[0] ?? test}. The page says:\n${await this.text()}`, { cause });
    }
  }

  text = (selector = 'body') => this.page.$eval(selector, (element) => element.innerText);
  control = (words) => this.until(findControl, words);
  says = (words) => this.until((words) => document.body.innerText.includes(words), words);
  lacks = (words) => this.until((words) => !document.body.innerText.includes(words), words);
  valueOf = async (words) => (await this.control(words)).evaluate((element) => element.value);
  idle = () => this.until(() => !document.querySelector('progress') && !document.body.innerText.includes('Saving…'));
  idleExcept = (words) =>
    this.until(
      (words) => [...document.querySelectorAll('.task')].every((task) => task.textContent.includes(words)),
      words,
    );
  click = async (words) => (await this.control(words)).evaluate((element) => element.click());

  /** With the mouse, and slowly enough for the page to change under it: `between` is awaited after the first click. */
  async doubleClick(words, between) {
    const control = await this.control(words);
    await control.scrollIntoView();
    const { x, y } = await control.clickablePoint();
    await this.page.mouse.move(x, y);
    for (const clickCount of [1, 2]) {
      await this.page.mouse.down({ clickCount });
      await this.page.mouse.up({ clickCount });
      if (clickCount === 1) await between?.();
    }
  }

  async show(view) {
    await this.click(view);
    await this.until((view) => document.querySelector('h1').textContent === view, view);
  }

  choose = async (words, value) => (await this.control(words)).select(value);
  give = async (words, ...paths) => (await this.control(words)).uploadFile(...paths);

  /** Drops files and folders on the page. Only Chromium lets a test do that, so elsewhere a script drops their files. */
  async drop(...paths) {
    const devTools = await this.page.createCDPSession().catch(() => undefined);
    if (devTools) {
      const data = { items: [], files: paths, dragOperationsMask: 1 };
      for (const type of ['dragEnter', 'dragOver', 'drop']) {
        await devTools.send('Input.dispatchDragEvent', { type, x: 20, y: 20, data });
      }
      return devTools.detach();
    }
    const within = (path) => readdirSync(path, { recursive: true }).map((name) => join(path, name));
    const all = paths
      .flatMap((path) =>
        statSync(path).isFile()
          ? { path }
          : within(path).map((each) => ({ path: each, inFolder: relative(dirname(path), each) })),
      )
      .filter(({ path }) => statSync(path).isFile());
    const input = await this.page.evaluateHandle(() =>
      document.body.appendChild(Object.assign(document.createElement('input'), { type: 'file', multiple: true })),
    );
    await input.uploadFile(...all.map(({ path }) => path));
    return input.evaluate((input, all) => {
      const dataTransfer = new DataTransfer();
      for (const [i, file] of [...input.files].entries()) {
        dataTransfer.items.add(Object.defineProperty(file, 'webkitRelativePath', { value: all[i].inFolder ?? '' }));
      }
      input.remove();
      dispatchEvent(new DragEvent('drop', { dataTransfer }));
    }, all);
  }

  /** Opens a video in the view that is showing. */
  async openMedia(path) {
    await (await this.page.waitForSelector('input[type=file]:not([accept])')).uploadFile(path);
    const isOpen = (name) => {
      const title = document.querySelector('.file-title :is(h2, option:checked)');
      return title?.textContent === name && document.querySelector('video');
    };
    await this.until(isOpen, basename(path));
  }

  async type(words, text) {
    await (await this.control(words)).evaluate((element) => (element.focus(), element.select()));
    await this.page.keyboard.type(text);
    await this.page.keyboard.press('Enter');
  }

  /** Clicks, waits for the browser to finish writing the file, and gives its path. */
  async download(words, patience = PATIENCE) {
    return (await this.downloadAll(words, 1, patience))[0];
  }

  /** The same for `count` files, in the order of their names. */
  async downloadAll(words, count, patience = PATIENCE) {
    const downloads = join(this.folder, 'downloads');
    await this.click(words);
    for (const deadline = Date.now() + patience; Date.now() < deadline; await pause(50)) {
      const names = readdirSync(downloads).sort();
      if (names.length !== count || names.some((name) => /^\.|\.(part|crdownload)$/.test(name))) continue;
      if (names.some((name) => !statSync(join(downloads, name), { throwIfNoEntry: false })?.size)) continue;
      const folder = mkdtempSync(join(this.folder, 'file-'));
      for (const name of names) renameSync(join(downloads, name), join(folder, name));
      return names.map((name) => join(folder, name));
    }
    throw new Error(`Nothing was downloaded. The page says:\n${await this.text()}`);
  }

  /** Waits until jassub has, or has not, drawn yellow over the video. */
  showsYellow = (isWanted = true) => this.until(hasYellow, isWanted);

  async close() {
    await this.page.close();
    assert.deepEqual(this.errors, []);
  }
}

/** WebKit's test browser asks where to save in a dialog that WebDriver cannot reach, so the link is read instead. */
class StudioInWebKit extends Studio {
  async download(words) {
    await this.page.evaluate(() => {
      window.saved = undefined;
      HTMLAnchorElement.prototype.click = async function () {
        const reader = new FileReader();
        reader.onload = () => (window.saved = { name: this.download, base64: reader.result.split(',').at(-1) });
        reader.readAsDataURL(await (await fetch(this.href)).blob());
      };
    });
    await this.click(words);
    const { name, base64 } = await this.until(() => window.saved);
    await this.page.evaluate(() => delete HTMLAnchorElement.prototype.click);
    const path = join(mkdtempSync(join(this.folder, 'file-')), name);
    writeFileSync(path, base64, 'base64');
    return path;
  }
}

/** In the page. */
export function hasYellow(isWanted) {
  const overlay = document.querySelector('canvas.douki-overlay');
  if (!overlay || overlay.style.display === 'none') return !isWanted;
  const context = new OffscreenCanvas(320, 180).getContext('2d');
  context.drawImage(overlay, 0, 0, 320, 180);
  const { data } = context.getImageData(0, 0, 320, 180);
  return data.some((red, i) => i % 4 === 0 && red > 200 && data[i + 1] > 200 && data[i + 2] < 80) === isWanted;
}
