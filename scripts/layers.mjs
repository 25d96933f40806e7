// The layout of the source, as ESLint rules: what each folder may import, that no imports form a cycle, and which
// globals each tier may use.
import { readFileSync, statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import globals from 'globals';
import ts from 'typescript';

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
    'season',
    'subtitles',
    'season/names',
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
  const layer = TIERS[tier].includes(`${folder}/${rest[0]}`) ? `${folder}/${rest[0]}` : folder;
  return { name: `plugin/${tier}/${layer}`, tier, rank: TIERS[tier].indexOf(layer) };
}

function mayImport(from, to) {
  if (from.name === to.name || to.name === 'package.json') return true;
  if (from.name === 'demo') return to.tier === 'entries';
  if (from.tier === 'entries') return to.tier !== undefined;
  return from.tier === to.tier ? to.rank > from.rank : to.tier === 'core';
}

const IMPORTS = 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration';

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
      [IMPORTS]: check,
      Program(node) {
        if (here.rank < 0) context.report({ node, message: `${here.name} has no place in scripts/layers.mjs.` });
      },
    };
  },
};

const scanned = new Map();

/** The source files that a file imports. An editor's ESLint runs for days, so a file is scanned again once it changes. */
function importsOf(file) {
  const changed = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changed === undefined) return [];
  if (scanned.get(file)?.changed !== changed) {
    const names = ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles.map(({ fileName }) => fileName);
    const imports = names.filter((name) => /^\..*\.tsx?$/.test(name)).map((name) => resolve(dirname(file), name));
    scanned.set(file, { changed, imports });
  }
  return scanned.get(file).imports;
}

/** A chain of imports that leads from `file` to `goal`, if there is one. */
function chainTo(goal, file, visited) {
  if (file === goal) return [file];
  // The layout rule lets no import lead back into a folder, so a cycle lies within one.
  if (visited.has(file) || placeOf(file).name !== placeOf(goal).name) return undefined;
  visited.add(file);
  for (const next of importsOf(file)) {
    const rest = chainTo(goal, next, visited);
    if (rest) return [file, ...rest];
  }
  return undefined;
}

/** Imports of types and `import()` count too. eslint-plugin-import's rule of this name passes over types. */
const noCycle = {
  meta: { type: 'problem', schema: [] },
  create({ filename, report }) {
    const [folder, visited] = [dirname(filename), new Set()];
    return {
      [IMPORTS]({ source: node }) {
        if (typeof node?.value !== 'string' || !node.value.startsWith('.')) return;
        const chain = chainTo(filename, resolve(folder, node.value), visited);
        if (!chain) return;
        const names = [filename, ...chain].map((file) => relative(folder, file));
        report({ node, message: `These imports form a cycle: ${names.join(' → ')}.` });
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
    plugins: { douki: { rules: { layout, 'no-cycle': noCycle } } },
    rules: { 'douki/layout': 'error', 'douki/no-cycle': 'error' },
  },
  ...Object.entries(FORBIDDEN_GLOBALS).map(([tier, names]) => ({
    files: [`plugin/${tier}/**/*.{ts,tsx}`],
    rules: { 'no-restricted-globals': ['error', ...new Set(names)] },
  })),
];
