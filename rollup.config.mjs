import { readdirSync } from 'node:fs';
import { isStale } from './scripts/setup.mjs';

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

const kernelIsStale = () => isStale('plugin/core/fingerprint/kernel.generated.ts', ['plugin/core/fingerprint']);

/** `names` in an order that can be built. All import the kernel, so it comes first, even unasked if it is stale. */
export async function inBuildOrder(names) {
  const ordered = new Set(names.includes('kernel') || kernelIsStale() ? ['kernel'] : []);
  const visit = async (name) => {
    const { after = [] } = await loadTarget(name);
    for (const earlier of after) if (names.includes(earlier)) await visit(earlier);
    ordered.add(name);
  };
  for (const name of names) await visit(name);
  return [...ordered];
}
