// `npm start`: installs, builds, and serves the demo and the studio. PORT names the first port to try.
import { join } from 'node:path';
import { build, ensurePackages, ROOT } from './setup.mjs';

const port = Number(process.env.PORT || 8080);
if (!Number.isInteger(port) || port < 0 || port > 65535) {
  console.error(`PORT must be a number from 0 to 65535, not "${process.env.PORT}".`);
  process.exit(2);
}

ensurePackages();
build('player', 'userscript', 'demo', 'studio');

// Only now is the package there that this imports.
const { serveFolder } = await import('./static-server.mjs');
const { url } = await serveFolder(join(ROOT, 'dist/site'), { port });
console.log(`\n  Demo    ${url}\n  Studio  ${url}studio/\n\nPress Ctrl-C to stop.`);
