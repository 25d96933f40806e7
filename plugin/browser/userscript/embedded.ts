import type { EngineModule } from '../player/engine/protocol.ts';
import type { AssetName, Assets, ModuleName } from '../render/assets.ts';
import { fromBase64 } from './base64.ts';
import { flushOnlyWhenDrained } from './firefox-sandbox.ts';

/** The files of `dist/`, which scripts/targets/userscript.mjs puts at the end of the script. */
declare const EMBEDDED: {
  /** Source text, for workers and worklets. */
  scripts: Partial<Record<AssetName, string>>;
  /** Code as functions, for where a page's policy lets no text become code. */
  modules: Record<ModuleName, () => unknown>;
  /** Gzipped, in base64. */
  binaries: { wasm: string; font: string };
  /** tap/page-side.ts, bundled. */
  pageSide: string;
};

const urls = new Map<AssetName, string>();
const modules = new Map<ModuleName, unknown>();

/**
 * A page's policy may let a worker start from a blob (`worker-src`) and yet not let it import one (`script-src`), so
 * the engine's script brings its modules with it.
 */
function scriptOf(name: AssetName): string {
  const script = EMBEDDED.scripts[name] ?? '';
  if (name !== 'engine') return script;
  const { landmarks, subtitles, aligner, speech } = EMBEDDED.modules;
  const carried: Record<EngineModule, unknown> = { landmarks, subtitles, aligner, speech };
  // Each is written as a method, so its source text holds its name.
  return `globalThis.doukiModules = { ${Object.values(carried).join()} };\n${script}`;
}

/** Nothing is decoded, evaluated or unpacked before it is asked for. */
export const embeddedAssets: Assets = {
  url(name) {
    const url = urls.get(name) ?? URL.createObjectURL(new Blob([scriptOf(name)], { type: 'text/javascript' }));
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
