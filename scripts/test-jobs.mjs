import { spawn } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { ROOT } from './setup.mjs';

/** A job that runs this long has hung. It is well over the longest real job of --all, so that a slow machine passes. */
const JOB_LIMIT_MS = 15 * 60_000;

const lastCount = (output, pattern) => Number([...output.matchAll(pattern)].at(-1)?.[1] ?? 0);

/** One file of node:test. */
export const nodeJob = (file) => ({
  name: file,
  args: ['--import', 'tsx', '--test', '--test-reporter=spec', file],
  count: (output) => ({
    passed: lastCount(output, /^ℹ pass (\d+)$/gm),
    failed: lastCount(output, /^ℹ fail (\d+)$/gm) + lastCount(output, /^ℹ cancelled (\d+)$/gm),
    skipped: lastCount(output, /^ℹ skipped (\d+)$/gm),
  }),
});

/** One file of node:test that drives pages in these browsers. */
export const pageJob = (file, browsers) => ({
  ...nodeJob(file),
  env: { DOUKI_BROWSERS: browsers.join() },
  plays: true,
});

/** One file of node:test in WebKit, which is a job of its own because it may have to be skipped. */
export const webKitJob = (file, skip) => ({ ...pageJob(file, ['webkit']), name: `${file} in webkit`, skip });

/** All the files of @web/test-runner in one browser, which is slow to start. */
export const browserJob = (browser, files) => ({
  name: `${files.length === 1 ? files[0] : `${files.length} browser test files`} in ${browser}`,
  args: ['node_modules/@web/test-runner/dist/bin.js', ...files],
  env: { DOUKI_BROWSERS: browser },
  plays: true,
  count(output) {
    const progress = [...output.matchAll(/test files \| (\d+) passed, (\d+) failed(?:, (\d+) skipped)?/g)];
    const [passed = 0, failed = 0, skipped = 0] = progress.at(-1)?.slice(1) ?? [];
    return { passed: Number(passed), failed: Number(failed), skipped: Number(skipped) };
  },
});

async function runJob({ name, args, env, count, skip }) {
  if (skip) {
    console.log(`- ${name} (skipped: ${skip})`);
    return { name, skipped: 1 };
  }
  const started = performance.now();
  const child = spawn(process.execPath, args, {
    cwd: ROOT,
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: JOB_LIMIT_MS,
  });
  let written = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (written += text));
  const status = await new Promise((resolve) => child.on('close', resolve));

  const output = stripVTControlCharacters(written);
  const counts = count(output);
  // A job that crashed, hung or ran nothing has failed, whatever it counted.
  if (status !== 0 || child.killed || counts.passed + counts.skipped === 0) counts.failed ||= 1;
  const seconds = ((performance.now() - started) / 1000).toFixed(0);
  console.log(`${counts.failed ? '✖' : '✔'} ${name} (${counts.passed + counts.failed} tests, ${seconds} s)`);
  if (counts.failed) console.log(output.trim().replace(/^/gm, '    '));
  return { name, ...counts };
}

/** Real players can stall on a busy machine. The first failure stays in the output, and what then passes is flaky. */
async function runWithRetry(job) {
  const first = await runJob(job);
  if (!first.failed) return first;
  const second = await runJob({ ...job, name: `${job.name}, on a second try` });
  return { ...second, name: job.name, flaky: Math.min(second.passed, Math.max(0, first.failed - second.failed)) };
}

/**
 * Runs `jobs` in order, `width` at a time, and adds up their counts. Only a job that fails shows its output.
 * With `retry`, a failed job that plays in a browser runs once more.
 */
export async function runJobs(jobs, { width, retry }) {
  const waiting = [...jobs];
  const results = [];
  const work = async () => {
    while (waiting.length) {
      const job = waiting.shift();
      results.push(await (retry && job.plays ? runWithRetry(job) : runJob(job)));
    }
  };
  await Promise.all(Array.from({ length: width }, work));

  for (const [key, heading] of Object.entries({ flaky: 'Flaky tests in', failed: 'Failures in' })) {
    const names = results.filter((result) => result[key]).map(({ name }) => `  ${name}`);
    if (names.length) console.log(`\n${heading}:\n${names.join('\n')}`);
  }
  const total = (key) => results.reduce((sum, result) => sum + (result[key] ?? 0), 0);
  return { passed: total('passed'), failed: total('failed'), skipped: total('skipped'), flaky: total('flaky') };
}

/** The closing lines. CI reads the first, which must keep its form, so flaky tests are counted on a second. */
export function summaryOf({ passed, failed, skipped, flaky }) {
  const plain = `${passed} passed, ${failed} failed${skipped ? `, ${skipped} skipped` : ''}`;
  return flaky ? `${plain}\n${plain}, ${flaky} flaky` : plain;
}
