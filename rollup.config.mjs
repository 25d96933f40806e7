// `rollup -c` builds the whole package into an emptied dist/. `--configTargets=node,player` builds only those.
import { readdirSync, rmSync } from 'node:fs';
import { withLicenses } from './scripts/licenses.mjs';
import { isStale } from './scripts/setup.mjs';

const folder = new URL('scripts/targets/', import.meta.url);

/**
 * Each file of scripts/targets is one target. Its default export lists Rollup configurations; it may also export
 * `after`, the targets whose output it reads. All are loaded before any is built, so only a plugin may read that output.
 */
const TARGETS = readdirSync(folder).map((file) => file.replace(/\.mjs$/, ''));

const loadTarget = (name) => import(new URL(`${name}.mjs`, folder));

/** The targets that generate source, each with its output and its inputs. */
const GENERATORS = {
  kernel: ['plugin/core/fingerprint/kernel.generated.ts', ['plugin/core/fingerprint']],
  'match-kernel': ['plugin/core/match/kernel.generated.ts', ['plugin/core/match']],
  vad: ['plugin/core/speech/vad/model.generated.ts', ['plugin/core/speech/vad', 'scripts/targets/vad.mjs']],
};

/** The configurations of `names`, in build order. Generated source comes first, even unasked if it is stale. */
async function configsOf(names) {
  const unknown = names.find((name) => !TARGETS.includes(name));
  if (unknown) throw new Error(`There is no target "${unknown}". The targets are ${TARGETS.join(', ')}.`);

  const ordered = new Set();
  const visit = async (name) => {
    const { default: configs, after = [] } = await loadTarget(name);
    for (const earlier of after) if (names.includes(earlier)) await visit(earlier);
    for (const config of configs) ordered.add(config);
  };
  for (const [name, [output, inputs]] of Object.entries(GENERATORS)) {
    if (names.includes(name) || isStale(output, inputs)) await visit(name);
  }
  for (const name of names) await visit(name);
  return [...ordered];
}

export default async ({ configTargets }) => {
  if (configTargets) return configsOf(configTargets.split(','));
  rmSync('dist', { recursive: true, force: true });
  return withLicenses(await configsOf(TARGETS));
};
