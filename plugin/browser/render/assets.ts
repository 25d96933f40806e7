/** The lazily loaded parts, each one self-contained file in `dist/`. */
export const ASSET_FILES = {
  /** Decodes, matches and unpacks. It is both the worker's script and a module for the main thread. */
  engine: 'douki-engine.js',
  /** Reads WebM and whole files. */
  containers: 'douki-containers.js',
  /** The original Douki's fingerprinter. */
  landmarks: 'douki-landmarks.js',
  /** Exports scripts and reduces them to plain cues. */
  subtitles: 'douki-subtitles.js',
  /** Draws lines as DOM elements, where jassub does not. */
  dom: 'douki-dom.js',
  /** Keeps a player's bare subtitle files, on the main thread. */
  files: 'douki-files.js',
  /** Reads bare subtitle files, places them, and writes a `.douki` of what was heard. */
  aligner: 'douki-aligner.js',
  /** The speech detector and its weights. */
  speech: 'douki-speech.js',
  /** The AudioWorklet of WebAudio capture. */
  worklet: 'douki-worklet.js',
  /** The worker that runs jassub. */
  renderer: 'douki-renderer.js',
  wasm: 'jassub-worker.wasm',
  /** The same as `wasm`, for browsers with relaxed SIMD. */
  modernWasm: 'jassub-worker-modern.wasm',
  /** What text is drawn in when a section does not bring its font. */
  font: 'douki-default.woff2',
} as const;

export type AssetName = keyof typeof ASSET_FILES;

/** The assets that the main thread imports, most of them only when workers are blocked. */
export type ModuleName = 'engine' | 'containers' | 'landmarks' | 'subtitles' | 'dom' | 'files' | 'aligner' | 'speech';

/** The assets that are handed to the jassub worker as bytes. */
export type BinaryName = 'wasm' | 'modernWasm' | 'font';

/** Finds the lazily loaded parts. No method is called before the part is needed. */
export interface Assets {
  /** An absolute URL, which may be on another origin or a `blob:`. */
  url(name: AssetName): string;
  /** Evaluates a module on the main thread. Default: `import(url(name))`. */
  import?(name: ModuleName): Promise<unknown>;
  /** A copy of a file's content, which the caller keeps. Default: a download of `url(name)`. */
  bytes?(name: BinaryName): Promise<ArrayBuffer>;
}

/** The assets of a folder that holds a copy of `dist/`. `folder` is absolute and ends in a slash, or names a file in it. */
export function assetsIn(folder: string | URL): Assets {
  return { url: (name) => new URL(ASSET_FILES[name], folder).href };
}

/** Evaluates one of the lazily loaded modules on this thread. */
export async function importAsset<Module>(assets: Assets, name: ModuleName): Promise<Module> {
  return assets.import?.(name) ?? import(assets.url(name));
}
