// Turns the code in docs/recipes.md into pages. It runs in Node.
import { build } from 'esbuild';
import { readFileSync } from 'node:fs';

/** Each recipe's `html` and `script`, by its heading. */
export const RECIPES = Object.fromEntries(
  readFileSync('docs/recipes.md', 'utf8')
    .split(/^## /m)
    .slice(1)
    .map((part) => {
      const block = (language) => new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'ms').exec(part)[1];
      return [part.split('\n')[0], { html: block('html'), script: block('jsx?') }];
    }),
);

/** Lets a page reach its own origin only. */
const POLICY = "default-src 'self' blob: data: 'unsafe-inline' 'wasm-unsafe-eval'";

/** The routes of a recipe's page. What it tries to fetch from elsewhere is refused, with an event in `refused`. */
export async function recipeRoutes({ html, script }) {
  const { outputFiles } = await build({
    stdin: { contents: script, loader: 'jsx', resolveDir: process.cwd() },
    bundle: true,
    format: 'esm',
    jsx: 'automatic',
    external: ['videojs-douki/attach'],
    outfile: '/recipe.js',
    write: false,
  });
  return {
    '/index.html': `<!doctype html><meta charset="utf-8"><link rel="icon" href="/icon">
      <meta http-equiv="content-security-policy" content="${POLICY}">
      <script src="/record-errors.js"></script>
      <script>refused = []; addEventListener('securitypolicyviolation', refused.push.bind(refused))</script>
      <script type="importmap">{ "imports": { "videojs-douki/attach": "/dist/attach.js" } }</script>
      <link rel="stylesheet" href="/recipe.css">
      <main style="width: 640px">${html}</main><script type="module" src="/recipe.js"></script>`,
    '/recipe.css': ' ',
    '/plyr.svg': { file: 'node_modules/plyr/dist/plyr.svg' },
    ...Object.fromEntries(outputFiles.map(({ path, text }) => [path.replace(/^.*[\\/]/, '/'), text])),
  };
}
