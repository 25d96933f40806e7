// Usage: npm test [-- [--no-build] [--all] [node|browser|e2e]... [PATH]...]   Sets up, builds, and runs the chosen tests.
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, relative, sep } from 'node:path';
import { parseArgs } from 'node:util';
import { ALL_BROWSERS, BROWSERS } from '../test/support/programs.js';
import { build, ensurePackages, ensurePrograms, ensureWebKit, ROOT } from './setup.mjs';
import { browserJob, nodeJob, pageJob, runJobs, summaryOf, webKitJob } from './test-jobs.mjs';

const SUFFIXES = { browser: '.browser.js', e2e: '.e2e.js', node: '.test.js' };

/** One job a core: with more, a video that must play in real time would stall. */
const JOBS = Number(process.env.DOUKI_JOBS) || Math.min(availableParallelism(), 4);

/** The page tests that always run in Firefox too. The others do with --all, which takes minutes longer. */
const IN_FIREFOX = /streams-|userscript.pages|studio.(apply|make\.)/;
/** The page tests that run in WebKit, and those of them that need a switch which only it has. */
const IN_WEBKIT = /streams-(file|hls|mse)|native-hls|demo\.e2e|studio.no-decoder/;
const ONLY_IN_WEBKIT = /studio.no-decoder/;
/** It installs and builds everything again, so it runs only with --all, or when a path chooses it. */
const SLOWEST = join('test', 'package', 'from-git.e2e.js');

const options = { 'no-build': { type: 'boolean' }, all: { type: 'boolean' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
// The test files leave out their long variants without it.
if (values.all) process.env.DOUKI_ALL = '1';
const suites = positionals.filter((word) => Object.hasOwn(SUFFIXES, word));
const paths = positionals.filter((word) => !suites.includes(word)).map((path) => relative(ROOT, path));

const files = readdirSync(join(ROOT, 'test'), { recursive: true })
  .map((file) => join('test', file))
  .filter((file) => !paths.length || paths.some((path) => file === path || file.startsWith(path + sep)))
  .filter((file) => values.all || paths.length || file !== SLOWEST)
  .sort();
const filesOf = (suite) =>
  suites.length && !suites.includes(suite) ? [] : files.filter((file) => file.endsWith(SUFFIXES[suite]));

const usualBrowsers = values.all ? BROWSERS : BROWSERS.slice(0, 1);
const pageFiles = BROWSERS.length ? filesOf('e2e').filter((file) => !ONLY_IN_WEBKIT.test(file)) : [];
const webKitFiles = ALL_BROWSERS.includes('webkit') ? filesOf('e2e').filter((file) => IN_WEBKIT.test(file)) : [];
const webKitSkip = webKitFiles.length > 0 && ensureWebKit();

// The long jobs go first, so that the short ones even out the end.
const jobs = [
  ...(filesOf('browser').length ? usualBrowsers.map((browser) => browserJob(browser, filesOf('browser'))) : []),
  ...pageFiles.map((file) => pageJob(file, IN_FIREFOX.test(file) ? BROWSERS : usualBrowsers)),
  ...webKitFiles.map((file) => webKitJob(file, webKitSkip)),
  ...filesOf('node').map(nodeJob),
];
if (!jobs.length) {
  console.error(`No test is chosen by "${positionals.join(' ')}". Name node, browser, e2e, or a path under test/.`);
  process.exit(2);
}

const browsers = jobs.length > filesOf('node').length + webKitFiles.length ? BROWSERS : [];
const needsSound = browsers.includes('firefox') && process.platform === 'linux';
ensurePackages();
ensurePrograms(['ffmpeg', ...browsers, ...(needsSound ? ['pulseaudio'] : [])]);
if (!values['no-build']) build();

const counts = await runJobs(jobs, { width: JOBS, retry: !values.all });
console.log(`\n${summaryOf(counts)}`);
process.exitCode = counts.failed ? 1 : 0;
