import type { AssetName, Assets, ModuleName } from '../render/assets.ts';
import { fromBase64 } from './base64.ts';
import { flushOnlyWhenDrained } from './firefox-sandbox.ts';

/** The files of `dist/`, which scripts/targets/userscript.mjs puts at the end of the script. */
declare const EMBEDDED: {
  /** Source text, for workers and worklets. */
  scripts: Partial<Record<AssetName, string>>;
  /** The same code as functions, for where a page's policy lets no text become code. */
  modules: Record<ModuleName, () => unknown>;
  /** Gzipped, in base64. */
  binaries: { wasm: string; font: string };
  /** tap/page-side.ts, bundled. */
  pageSide: string;
};

const urls = new Map<AssetName, string>();
const modules = new Map<ModuleName, unknown>();

/** Nothing is decoded, evaluated or unpacked before it is asked for. */
export const embeddedAssets: Assets = {
  url(name) {
    const url =
      urls.get(name) ?? URL.createObjectURL(new Blob([EMBEDDED.scripts[name] ?? ''], { type: 'text/javascript' }));
    urls.set(name, url);
    return url;
  },

  async import(name) {
    if (!modules.has(name)) {
      if (name === 'engine') flushOnlyWhenDrained();
      modules.set(name, EMBEDDED.modules[name]());
    }
    return modules.get(name);
  },

  // One wasm serves every browser: the variant for relaxed SIMD would add a megabyte to the script.
  bytes(name) {
    const packed = new Blob([fromBase64(EMBEDDED.binaries[name === 'font' ? 'font' : 'wasm'])]);
    return new Response(packed.stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
  },
};

export const pageSideScript = (): string => EMBEDDED.pageSide;
