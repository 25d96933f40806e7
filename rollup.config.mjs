import { readdirSync } from 'node:fs';

const folder = new URL('scripts/targets/', import.meta.url);

/** Each file of scripts/targets is one target: its default export lists Rollup configurations. */
export const targets = readdirSync(folder).map((file) => file.replace(/\.mjs$/, ''));

export const configsOf = async (target) => (await import(new URL(`${target}.mjs`, folder))).default;

export default async () => (await Promise.all(targets.map(configsOf))).flat();
