// Usage: npm run fit -- FOLDER...   Counts the styles of timing on folders of pairs, and rewrites the file that holds them.
import { build, ensurePackages, ensurePrograms, run } from './setup.mjs';

ensurePackages();
ensurePrograms(['ffmpeg']);
build('kernel', 'match-kernel', 'vad');
const isFitted = run([process.execPath, '--import', 'tsx', 'test/bench/speech/refit.js', ...process.argv.slice(2)], {
  env: { INIT_CWD: process.cwd(), ...process.env },
});
process.exitCode = isFitted ? 0 : 1;
