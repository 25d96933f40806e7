// Usage: build.mjs [TARGET...]   Runs `rollup -c`, for the named files of scripts/targets or for all of them.
import { run } from './setup.mjs';

const targets = process.argv.slice(2);
const only = targets.length ? [`--configTargets=${targets.join()}`] : [];
if (!run([process.execPath, 'node_modules/rollup/dist/bin/rollup', '-c', ...only])) process.exit(1);
