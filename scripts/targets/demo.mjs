import { cpSync, readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { bundle } from '../bundle.mjs';

export const after = ['player', 'userscript'];

const SITE = 'dist/site';
const VENDOR = ['video.js/dist/video.min.js', 'video.js/dist/video-js.min.css', 'hls.js/dist/hls.min.js'];

/** The page uses the script-tag build as it ships, with the files that it finds beside itself. */
const isPlayerFile = (file) => /^(videojs-douki\.js|douki-|jassub-)/.test(file);

function copyFiles() {
  cpSync('demo/page', SITE, { recursive: true, filter: (path) => !path.endsWith('.ts') });
  cpSync('plugin/browser/theme', SITE, { recursive: true });
  cpSync('demo/media', `${SITE}/media`, { recursive: true });
  cpSync('dist/douki.user.js', `${SITE}/douki.user.js`);
  for (const file of readdirSync('dist').filter(isPlayerFile)) cpSync(`dist/${file}`, `${SITE}/douki/${file}`);
  for (const path of VENDOR) cpSync(`node_modules/${path}`, `${SITE}/vendor/${basename(path)}`);
}

export default [
  bundle({
    input: 'demo/page/main.ts',
    plugins: [{ name: 'demo-files', writeBundle: copyFiles }],
    output: { file: `${SITE}/demo.js` },
  }),
];
