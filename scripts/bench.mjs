// Usage: npm run bench [-- ARGUMENT...]   Sets up, builds, and hands over to test/bench/run.js.
import { build, ensurePackages, ensurePrograms, run } from './setup.mjs';

ensurePackages();
ensurePrograms(['ffmpeg', 'chromium', 'firefox', ...(process.platform === 'linux' ? ['pulseaudio'] : [])]);
build();
process.exitCode = run([process.execPath, '--import', 'tsx', 'test/bench/run.js', ...process.argv.slice(2)]) ? 0 : 1;
