import type { Assets, ModuleName } from '../render/assets.ts';

/** Evaluates one of the lazily loaded modules on this thread. */
export async function importAsset<Module>(assets: Assets, name: ModuleName): Promise<Module> {
  return assets.import?.(name) ?? import(assets.url(name));
}
