import puppeteer from 'puppeteer-core';
import { findProgram } from './programs.js';
import { startSoundServer } from './sound-server.js';
import { launchWebKit } from './webkit/launch.js';

export { ALL_BROWSERS, BROWSERS, reasonToSkip } from './programs.js';

/** A name for loopback that is not a secure context. Apart from it and localhost, the browsers resolve no name. */
export const INSECURE_HOST = 'insecure.test';

const CHROMIUM_FLAGS = [
  '--autoplay-policy=no-user-gesture-required',
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--no-proxy-server',
  `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1`,
  // Chromium refuses to start as root with its sandbox on. Everyone else keeps the protection.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

const FIREFOX_PREFERENCES = {
  'media.autoplay.default': 0,
  'media.autoplay.block-webaudio': false,
  'media.block-autoplay-until-in-foreground': false,
  'media.suspend-background-video.enabled': false,
  'media.volume_scale': '0.0',
  'dom.timeout.enable_budget_timer_throttling': false,
  'dom.security.https_first': false,
  'network.dns.disabled': true,
  'network.dns.localDomains': INSECURE_HOST,
  'network.proxy.type': 0,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'dom.push.connection.enabled': false,
  'browser.region.network.url': '',
};

/**
 * Starts headless `chromium` or `firefox` and gives Puppeteer's Browser; `close()` ends all that was started.
 * `options` go to `puppeteer.launch`, with `args` and `extraPrefsFirefox` added to ours.
 * `webkit` gives a stand-in for that Browser, with one tab and the methods of webkit/page.js.
 */
export async function launch(name, { args = [], extraPrefsFirefox = {}, ...options } = {}) {
  const executablePath = findProgram(name);
  if (!executablePath) throw new Error(`${name} was not found. \`npm test\` installs it, or says how to.`);
  if (name === 'webkit')
    return launchWebKit({ ...options, args, hostNames: ['127.0.0.1', 'localhost', INSECURE_HOST] });
  const common = { executablePath, headless: true, timeout: 120_000, ...options };
  if (name === 'chromium') return puppeteer.launch({ ...common, args: [...CHROMIUM_FLAGS, ...args] });

  const sound = process.platform === 'linux' ? await startSoundServer() : undefined;
  try {
    const browser = await puppeteer.launch({
      ...common,
      browser: 'firefox',
      args,
      extraPrefsFirefox: { ...FIREFOX_PREFERENCES, ...extraPrefsFirefox },
      env: { ...process.env, ...sound?.env, ...options.env },
    });
    if (sound) browser.process().once('exit', sound.stop);
    return browser;
  } catch (error) {
    sound?.stop();
    throw error;
  }
}
