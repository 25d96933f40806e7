// The layout of the source, as ESLint rules: what each folder may import, and which globals each tier may use.
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import globals from 'globals';

const ROOT = join(import.meta.dirname, '..');

/**
 * The folders of each tier of plugin/, from the top. A folder may import those after it, and the files that lie
 * directly in its tier. `browser` and `node` may import all of `core`, and never each other.
 */
const TIERS = {
  browser: ['studio', 'userscript', 'player', 'render', 'capture', 'theme'],
  node: ['cli', 'server', 'jobs', 'ffmpeg', 'files'],
  core: [
    'library',
    'format',
    'sync',
    'subtitles',
    'speech',
    'discover',
    'match',
    'fingerprint',
    'containers',
    'time',
    'util',
  ],
};

/** Where a file stands. `rank` is -1 in a folder that the layout does not have. */
function placeOf(file) {
  const [top, tier, folder, ...rest] = relative(ROOT, file).split(sep);
  if (top !== 'plugin') return { name: top };
  if (!Object.hasOwn(TIERS, tier)) return { name: `plugin/${tier}`, tier, rank: tier === 'entries' ? 0 : -1 };
  if (!rest.length) return { name: `plugin/${tier}`, tier, rank: Infinity };
  return { name: `plugin/${tier}/${folder}`, tier, rank: TIERS[tier].indexOf(folder) };
}

function mayImport(from, to) {
  if (from.name === to.name || to.name === 'package.json') return true;
  if (from.name === 'demo') return to.tier === 'entries';
  if (from.tier === 'entries') return to.tier !== undefined;
  return from.tier === to.tier ? to.rank > from.rank : to.tier === 'core';
}

const layout = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const here = placeOf(context.filename);
    const check = ({ source: node }) => {
      if (typeof node?.value !== 'string') return;
      if (isBuiltin(node.value) && here.tier !== 'node' && here.tier !== 'entries') {
        context.report({ node, message: `${here.name} may not use Node.` });
      }
      if (!node.value.startsWith('.')) return;
      const there = placeOf(resolve(dirname(context.filename), node.value));
      if (!mayImport(here, there)) context.report({ node, message: `${here.name} may not import ${there.name}.` });
    };
    return {
      'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check,
      Program(node) {
        if (here.rank < 0) context.report({ node, message: `${here.name} has no place in scripts/layers.mjs.` });
      },
    };
  },
};

const onlyIn = (host, other) => Object.keys(globals[host]).filter((name) => !(name in globals[other]));
const [BROWSER_ONLY, NODE_ONLY] = [onlyIn('browser', 'nodeBuiltin'), onlyIn('node', 'browser')];
const FORBIDDEN_GLOBALS = {
  browser: NODE_ONLY,
  node: BROWSER_ONLY,
  core: [...BROWSER_ONLY, ...NODE_ONLY, 'navigator', 'fetch', 'console', 'localStorage'],
};

export const layerRules = [
  {
    files: ['{plugin,demo}/**/*.{ts,tsx}'],
    plugins: { douki: { rules: { layout } } },
    rules: { 'douki/layout': 'error' },
  },
  ...Object.entries(FORBIDDEN_GLOBALS).map(([tier, names]) => ({
    files: [`plugin/${tier}/**/*.{ts,tsx}`],
    rules: { 'no-restricted-globals': ['error', ...new Set(names)] },
  })),
];
