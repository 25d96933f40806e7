import { readdirSync } from 'node:fs';

const folder = new URL('scripts/targets/', import.meta.url);

/**
 * Each file of scripts/targets is one target. Its default export lists Rollup configurations, or is a function that
 * gives the list; it may also export `after`, the targets whose output it reads.
 */
export const TARGETS = readdirSync(folder).map((file) => file.replace(/\.mjs$/, ''));

export const loadTarget = (name) => import(new URL(`${name}.mjs`, folder));

export async function configsOf(name) {
  const { default: configs } = await loadTarget(name);
  return typeof configs === 'function' ? configs() : configs;
}

/** `names` in an order that can be built. The kernel is a generated source file, so it is always there, and first. */
export async function inBuildOrder(names) {
  const ordered = new Set(TARGETS.filter((name) => name === 'kernel'));
  const visit = async (name) => {
    const { after = [] } = await loadTarget(name);
    for (const earlier of after) if (names.includes(earlier)) await visit(earlier);
    ordered.add(name);
  };
  for (const name of names) await visit(name);
  return [...ordered];
}
