// Starts WebKitGTK's MiniBrowser under its WebDriver, on a display, a sound server and a home of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from '../programs.js';
import { freePort } from '../server.js';
import { startSoundServer } from '../sound-server.js';
import { Page } from './page.js';
import { startProxy } from './proxy.js';

/** Milliseconds for the driver to start, and for one script or page load. A crashed tab may never answer. */
const PATIENCE = 120_000;

/** These end Node with no `exit` event, which would leave the browser running. */
const SIGNALS = ['SIGINT', 'SIGTERM'];

/** How an uncaught error looks among the console messages that WebKit prints. */
const UNCAUGHT = /CONSOLE JS ERROR (.*)/;

/** The browser has failed, and not a script in it. Its tab may have crashed or hung. */
export class DriverError extends Error {}

async function command(url, method, body) {
  const signal = AbortSignal.timeout(PATIENCE + 5000);
  const response = await fetch(url, { method, body: JSON.stringify(body), signal }).catch((cause) => {
    throw new DriverError(`WebKit does not answer: ${cause.message}`);
  });
  const { value } = await response.json();
  if (!response.ok) throw new DriverError(`WebKit: ${value.error}: ${value.message}`);
  return value;
}

async function startDisplay(atEnd) {
  const args = ['-displayfd', '1', '-screen', '0', '1400x1100x24', '-nolisten', 'tcp'];
  const server = spawn(findProgram('Xvfb'), args, { stdio: ['ignore', 'pipe', 'ignore'] });
  atEnd(() => server.kill());
  for await (const number of createInterface(server.stdout)) return `:${number}`;
  throw new Error('Xvfb ended as it started.');
}

async function startDriver(env, onLine, atEnd) {
  const port = await freePort();
  const options = { env, stdio: ['ignore', 'pipe', 'ignore'], detached: true };
  const driver = spawn(findProgram('webkit'), [`--port=${port}`, '--host=127.0.0.1'], options);
  // The browser and its helpers are in the driver's process group.
  atEnd(() => driver.exitCode ?? driver.signalCode ?? process.kill(-driver.pid, 'SIGKILL'));
  createInterface(driver.stdout).on('line', onLine);
  await once(driver, 'spawn');

  const url = `http://127.0.0.1:${port}`;
  for (const deadline = Date.now() + PATIENCE; driver.exitCode === null && Date.now() < deadline; await sleep(50)) {
    if (await command(`${url}/status`, 'GET').catch(() => false)) return url;
  }
  throw new Error('WebKitWebDriver did not start.');
}

/** Gives `{ newPage, close }`. The browser resolves only `hostNames`, to loopback. `args` go to MiniBrowser. */
export async function launchWebKit({ hostNames, args, defaultViewport }) {
  const undo = [];
  const atEnd = (action) => undo.unshift(action);
  const close = () => {
    process.off('exit', close);
    for (const signal of SIGNALS) process.off(signal, exit);
    for (const action of undo.splice(0)) action();
  };
  const exit = () => process.exit(1);
  process.on('exit', close);
  for (const signal of SIGNALS) process.on(signal, exit);

  try {
    const page = new Page((method, path, body) => command(session + path, method, body));
    const home = mkdtempSync(join(tmpdir(), 'douki-webkit-'));
    atEnd(() => rmSync(home, { recursive: true, force: true, maxRetries: 3 }));
    const sound = await startSoundServer();
    atEnd(sound.stop);
    const proxy = await startProxy(hostNames, (url) => page.emit('request', { url: () => url }));
    atEnd(proxy.close);

    const env = {
      ...sound.env,
      PATH: process.env.PATH,
      HOME: home,
      XDG_RUNTIME_DIR: home,
      LANG: 'C.UTF-8',
      DISPLAY: await startDisplay(atEnd),
      DBUS_SESSION_BUS_ADDRESS: 'disabled:',
      NO_AT_BRIDGE: '1',
      // GStreamer takes seconds to list its plugins, so the list outlives the home.
      GST_REGISTRY: join(import.meta.dirname, '../../../.cache/gstreamer-registry.bin'),
      // With no GPU, compositing would be done in software, on cores that playback needs.
      WEBKIT_DISABLE_COMPOSITING_MODE: '1',
      // Safari plays HLS by itself, and so does WebKitGTK with this.
      WEBKIT_GST_ENABLE_HLS_SUPPORT: '1',
    };
    const onLine = (line) => {
      const [, message] = UNCAUGHT.exec(line) ?? [];
      if (message) page.emit('pageerror', new Error(message));
    };
    const driver = await startDriver(env, onLine, atEnd);

    const flags = ['--automation', '--autoplay-policy=allow', '--enable-write-console-messages-to-stdout=true'];
    const alwaysMatch = {
      'webkitgtk:browserOptions': { args: [...flags, ...args] },
      proxy: { proxyType: 'manual', httpProxy: proxy.address, sslProxy: proxy.address },
      timeouts: { script: PATIENCE, pageLoad: PATIENCE },
      unhandledPromptBehavior: 'accept',
    };
    const { sessionId } = await command(`${driver}/session`, 'POST', { capabilities: { alwaysMatch } });
    const session = `${driver}/session/${sessionId}`;
    if (defaultViewport) await page.setViewport(defaultViewport);
    return { newPage: async () => page, close: async () => close() };
  } catch (error) {
    close();
    throw error;
  }
}
