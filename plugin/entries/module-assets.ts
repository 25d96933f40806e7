import type { AssetName, Assets } from '../browser/render/assets.ts';

// Each is spelled out because bundlers recognise exactly this form, and then copy the file into their output.
const URLS: Record<AssetName, () => URL> = {
  engine: () => new URL('./douki-engine.js', import.meta.url),
  containers: () => new URL('./douki-containers.js', import.meta.url),
  landmarks: () => new URL('./douki-landmarks.js', import.meta.url),
  subtitles: () => new URL('./douki-subtitles.js', import.meta.url),
  dom: () => new URL('./douki-dom.js', import.meta.url),
  files: () => new URL('./douki-files.js', import.meta.url),
  aligner: () => new URL('./douki-aligner.js', import.meta.url),
  speech: () => new URL('./douki-speech.js', import.meta.url),
  worklet: () => new URL('./douki-worklet.js', import.meta.url),
  renderer: () => new URL('./douki-renderer.js', import.meta.url),
  wasm: () => new URL('./jassub-worker.wasm', import.meta.url),
  modernWasm: () => new URL('./jassub-worker-modern.wasm', import.meta.url),
  font: () => new URL('./douki-default.woff2', import.meta.url),
};

/** Where the ES module entries find their assets. */
export const moduleAssets: Assets = { url: (name) => URLS[name]().href };
