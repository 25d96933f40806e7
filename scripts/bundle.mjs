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

/** A Rollup configuration with the plugins that every bundle needs. */
export function bundle({ browser = true, minified = false, plugins = [], ...config }) {
  return {
    onLog,
    ...config,
    plugins: [
      ...plugins,
      nodeResolve({ browser, preferBuiltins: !browser }),
      commonjs(),
      json(),
      esbuild({ target: 'es2022' }),
      minified && minify({ target: 'es2022' }),
    ],
  };
}
