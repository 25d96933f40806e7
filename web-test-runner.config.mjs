import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { esbuildPlugin } from '@web/dev-server-esbuild';
import { chromeLauncher } from '@web/test-runner';
import { BROWSERS, launch } from './test/support/browsers.js';
import { bundledPackages } from './test/support/bundled-packages.js';
import { freePort, send } from './test/support/server.js';

const rootDir = import.meta.dirname;

/** Built files and media go out byte for byte: a `.ts` among them is an MPEG-TS segment, not TypeScript. */
const UNTOUCHED = /^\/(dist|\.cache|demo\/media|test\/.*\/fixtures)\/|^\/node_modules\/.*\.(wasm|woff2?|[ot]tf)$/;

function serveUntouched(context, next) {
  const path = posix.normalize(decodeURIComponent(context.path));
  if (!UNTOUCHED.test(path)) return next();
  context.respond = false;
  send(context.req, context.res, { file: join(rootDir, path) });
}

/** The runner listens on every interface whatever its `hostname`, and it serves the whole checkout. */
function onlyLoopback(context, next) {
  if (/^(::1|(::ffff:)?127\..*)$/.test(context.ip)) return next();
  context.status = 403;
}

// An area of the tests adds to the server with a `*.wtr.js` file whose default export is `{ middleware, plugins }`.
const areas = await Promise.all(
  readdirSync(join(rootDir, 'test'), { recursive: true })
    .filter((file) => file.endsWith('.wtr.js'))
    .map(async (file) => (await import(pathToFileURL(join(rootDir, 'test', file)))).default),
);

export default {
  rootDir,
  files: 'test/**/*.browser.js',
  hostname: '127.0.0.1',
  port: await freePort(),
  middleware: [onlyLoopback, ...areas.flatMap((area) => area.middleware ?? []), serveUntouched],
  plugins: [
    ...areas.flatMap((area) => area.plugins ?? []),
    bundledPackages(),
    esbuildPlugin({ ts: true, target: 'esnext', tsconfig: join(rootDir, 'tsconfig.json') }),
  ],
  browsers: BROWSERS.map((name) =>
    chromeLauncher({
      launchOptions: { browser: name === 'firefox' ? 'firefox' : 'chrome' },
      puppeteer: { launch: () => launch(name) },
    }),
  ),
  // One page for each browser, so that it is in the foreground: a hidden page gets no animation frames.
  concurrency: 1,
  browserStartTimeout: 120_000,
  testsStartTimeout: 120_000,
  testsFinishTimeout: 600_000,
  testFramework: { config: { timeout: 60_000 } },
};
