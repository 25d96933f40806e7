import commonjs from '@rollup/plugin-commonjs';
import json from '@rollup/plugin-json';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import esbuild, { minify } from 'rollup-plugin-esbuild';

/** Rollup only warns of these, and then writes a bundle that may fail as it loads. */
const FATAL = ['UNRESOLVED_IMPORT', 'MISSING_EXPORT', 'MISSING_GLOBAL_NAME', 'CIRCULAR_DEPENDENCY'];

function onLog(level, log, report) {
  const files = log.ids ?? [log.id];
  const inDependency = files.every((file) => file?.includes('node_modules'));
  if (inDependency && log.code !== 'UNRESOLVED_IMPORT') return;
  report(FATAL.includes(log.code) ? 'error' : level, log);
}

/** Inside any worker, lzma-web listens for messages of its own, and throws on a message of ours that is null. */
const lzmaWithoutListener = {
  name: 'lzma-without-listener',
  transform(code, id) {
    if (!/^[^\0]*lzma_worker\.js$/.test(id)) return null;
    const inWorker = '"importScripts"in self';
    if (!code.includes(inWorker)) this.error('lzma-web has changed: see whether it still listens for messages.');
    return { code: code.replace(inWorker, 'false'), map: null };
  },
};

/** mediabunny's `browser` field drops this import, but Rollup does not read that field beside `exports`. */
const withoutNodeFiles = {
  name: 'without-node-files',
  resolveId: (id) => (id === 'node:fs/promises' ? '\0no-files' : null),
  load: (id) => (id === '\0no-files' ? 'export {};' : null),
};

/** A Rollup configuration with the plugins that every bundle needs. */
export function bundle({ browser = true, minified = false, plugins = [], ...config }) {
  return {
    onLog,
    ...config,
    plugins: [
      ...plugins,
      lzmaWithoutListener,
      browser && withoutNodeFiles,
      nodeResolve({ browser, preferBuiltins: !browser, ignoreSideEffectsForRoot: true }),
      commonjs(),
      json(),
      esbuild({ target: 'es2022' }),
      minified && minify({ target: 'es2022' }),
    ],
  };
}
