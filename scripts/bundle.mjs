import commonjs from '@rollup/plugin-commonjs';
import json from '@rollup/plugin-json';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import esbuild, { minify } from 'rollup-plugin-esbuild';

/** A Rollup configuration with the plugins that every bundle needs. */
export function bundle({ browser = true, minified = false, plugins = [], ...config }) {
  return {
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
